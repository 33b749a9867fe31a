// Turns a search's list of states into a counterexample, with the interpreter confirming every step of it.

import { FALSE, inState } from "../model/build.js";
import type { Expr } from "../model/expression.js";
import type { Model } from "../model/model.js";
import { balancedAny } from "../model/readiness.js";
import type { State } from "../model/slots.js";
import { brokenClaim } from "./claims.js";
import { Fault, Interpreter, type Step } from "./interpreter.js";
import type { Counterexample, Finding, Query, Trace } from "./trace.js";

export function replay(model: Model, query: Query, { states, marks, loop }: Finding): Counterexample {
  const trace = replayPath(model, states, marks);
  return loop === undefined ? confirmUnsafe(model, query, trace) : confirmCycle(model, trace, loop);
}

/** `marks[i]` lists acceptance sets that the step from `states[i]` must visit. A deadlock may stutter. */
export function replayPath(model: Model, states: readonly State[], marks: readonly (readonly number[])[] = []): Trace {
  const interpreter = new Interpreter(model);
  if (!sameState(interpreter.initial, states[0])) throw new Error("A trace does not start in the initial state.");
  const steps = states.slice(1).map((next, i) => {
    const enabled = interpreter.steps(states[i]);
    const step = (enabled.length > 0 || model.property ? enabled : [{ moves: [] }])
      .filter((step) => (marks[i] ?? []).every((set) => visits(interpreter, states[i], step, set)))
      .find((step) => sameState(interpreter.fire(states[i], step), next));
    if (!step) throw new Error(`Step ${i + 1} of a trace does not replay.`);
    return step;
  });
  return { states, steps };
}

/** Names what is wrong at the end of the trace. */
export function confirmUnsafe(model: Model, query: Query, trace: Trace): Counterexample {
  const found = unsafeEnd(model, query, trace);
  if (!found) throw new Error("A trace does not end in a violation.");
  return found;
}

/** The same, if anything is. */
export function unsafeEnd(model: Model, query: Query, { states, steps }: Trace): Counterexample | undefined {
  const interpreter = new Interpreter(model);
  const last = states.at(-1)!;
  const stuck = query.deadlock && interpreter.systemSteps(last).length === 0;
  const cause = brokenClaim(interpreter, query.invariants, last) ?? (stuck ? { kind: "deadlock" } : undefined);
  if (cause) return { cause, trace: { states, steps } };
  for (const step of [...interpreter.systemSteps(last), ...interpreter.steps(last)]) {
    const fault = interpreter.fire(last, step);
    if (fault instanceof Fault) return { cause: { kind: "error", fault }, trace: { states, steps: [...steps, step] } };
  }
  return undefined;
}

function confirmCycle(model: Model, { states, steps }: Trace, loop: number): Counterexample {
  if (!isAccepted(new Interpreter(model), { states, steps }, loop)) throw new Error("A lasso is not accepted.");
  return { cause: { kind: "cycle" }, trace: { states, steps, loop } };
}

/** Whether the steps from `loop` on are an accepting cycle. */
export function isAccepted(interpreter: Interpreter, trace: Trace, loop: number): boolean {
  const { property, acceptance } = interpreter.model;
  const accepting = balancedAny(property!.accepting.map((state) => inState(property!.name, state)));
  return meetsAcceptance(interpreter, [...acceptance.map(({ states }) => states), accepting], { ...trace, loop });
}

/** Whether the lasso closes, and its cycle visits each set: by a state with its condition, or a step with its mark. */
export function meetsAcceptance(
  interpreter: Interpreter,
  sets: readonly Expr[],
  { states, steps, loop }: Trace,
): boolean {
  const cycle = steps.map((step, i) => ({ step, state: states[i] })).slice(loop);
  return (
    cycle.length > 0 &&
    sameState(states[loop!], states.at(-1)!) &&
    sets.every((condition, set) => cycle.some(({ state, step }) => visits(interpreter, state, step, set, condition)))
  );
}

function visits(
  interpreter: Interpreter,
  state: State,
  { moves, property }: Step,
  set: number,
  condition = interpreter.model.acceptance[set]?.states ?? FALSE,
): boolean {
  const marked = [...moves, property].some((move) => move?.transition.marks?.includes(set));
  return marked || interpreter.evaluate(condition, state) !== 0;
}

export function sameState(a: State | Fault, b: State): boolean {
  return !(a instanceof Fault) && a.every((value, slot) => value === b[slot]);
}
