// Turns a search's list of states into a counterexample, with the interpreter confirming every step of it.

import type { Model } from "../model/model.js";
import type { State } from "../model/slots.js";
import { brokenClaim } from "./claims.js";
import { Fault, Interpreter, type Step } from "./interpreter.js";
import type { Counterexample, Finding, Query, Trace } from "./trace.js";

export function replay(model: Model, query: Query, { states, marks, loop }: Finding): Counterexample {
  const trace = replayPath(model, states, marks);
  return loop === undefined ? confirmUnsafe(model, query, trace) : confirmCycle(model, trace, loop);
}

/** `marks[i]` lists acceptance sets that the step from `states[i]` must visit. */
function replayPath(model: Model, states: readonly State[], marks: readonly (readonly number[])[] = []): Trace {
  const interpreter = new Interpreter(model);
  if (!sameState(interpreter.initial, states[0])) throw new Error("A trace does not start in the initial state.");
  const steps = states.slice(1).map((next, i) => {
    const step = interpreter
      .steps(states[i])
      .filter((step) => (marks[i] ?? []).every((set) => visits(interpreter, states[i], step, set)))
      .find((step) => sameState(interpreter.fire(states[i], step), next));
    if (!step) throw new Error(`Step ${i + 1} of a trace does not replay.`);
    return step;
  });
  return { states, steps };
}

/** Names what is wrong at the end of the trace. */
export function confirmUnsafe(model: Model, query: Query, { states, steps }: Trace): Counterexample {
  const interpreter = new Interpreter(model);
  const last = states.at(-1)!;
  const stuck = query.deadlock && interpreter.systemSteps(last).length === 0;
  const cause = brokenClaim(interpreter, query.invariants, last) ?? (stuck ? { kind: "deadlock" } : undefined);
  if (cause) return { cause, trace: { states, steps } };
  for (const step of [...interpreter.systemSteps(last), ...interpreter.steps(last)]) {
    const fault = interpreter.fire(last, step);
    if (fault instanceof Fault) return { cause: { kind: "error", fault }, trace: { states, steps: [...steps, step] } };
  }
  throw new Error("A trace does not end in a violation.");
}

function confirmCycle(model: Model, { states, steps }: Trace, loop: number): Counterexample {
  if (!isAccepted(new Interpreter(model), { states, steps }, loop)) throw new Error("A lasso is not accepted.");
  return { cause: { kind: "cycle" }, trace: { states, steps, loop } };
}

/** Whether the steps from `loop` on are an accepting cycle. */
export function isAccepted(interpreter: Interpreter, { states, steps }: Trace, loop: number): boolean {
  const { model } = interpreter;
  const property = model.property!;
  const cycle = steps.map((step, i) => ({ step, state: states[i] })).slice(loop);
  return (
    sameState(states[loop], states.at(-1)!) &&
    cycle.some(({ state }) => property.accepting.includes(interpreter.controlState(property, state))) &&
    model.acceptance.every((_, set) => cycle.some(({ state, step }) => visits(interpreter, state, step, set)))
  );
}

function visits(interpreter: Interpreter, state: State, { moves, property }: Step, set: number): boolean {
  const marked = [...moves, property].some((move) => move?.transition.marks?.includes(set));
  return marked || interpreter.evaluate(interpreter.model.acceptance[set].states, state) !== 0;
}

export function sameState(a: State | Fault, b: State): boolean {
  return !(a instanceof Fault) && a.every((value, slot) => value === b[slot]);
}
