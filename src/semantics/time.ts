// The reference semantics of clocks. The interpreter knows only the rest of a model.

import { BINARY } from "../model/arithmetic.js";
import { invariantsOf } from "../model/clocks.js";
import type { ClockBound, Model, Process } from "../model/model.js";
import type { State } from "../model/slots.js";
import { brokenClaim } from "./claims.js";
import { Fault, Interpreter, type Step } from "./interpreter.js";
import { sameStep } from "./lift.js";
import type { Counterexample, Query, Trace } from "./trace.js";

/** The time along one run. Each method says whether the model allows what it is asked to do. */
class Timekeeper {
  private now = 0;
  /** By process and clock. */
  private readonly resets = new Map<string, number>();
  /** For each deadline, when each entry came, oldest first. */
  private readonly arrivals: number[][];

  constructor(private readonly interpreter: Interpreter) {
    this.arrivals = (interpreter.model.deadlines ?? []).map(() => []);
  }

  wait(state: State, delay: number): boolean {
    this.now += delay;
    return delay > 0 && this.interpreter.committed(state).length === 0 && this.mayStay(state);
  }

  /** A step that fails has no state after it. */
  take({ moves }: Step, after?: State): boolean {
    for (const { process, transition } of moves) {
      if (!this.satisfies(process, transition.clockGuard ?? [])) return false;
      for (const clock of transition.resets ?? []) this.resets.set(`${process.name} ${clock}`, this.now);
      if (!this.satisfies(process, invariantsOf(process, transition.to))) return false;
    }
    if (!after) return true;
    this.interpreter.model.deadlines?.forEach(({ length }, i) => {
      const [arrivals, wanted] = [this.arrivals[i], this.interpreter.evaluate(length, after) as number];
      while (arrivals.length > wanted) arrivals.shift();
      while (arrivals.length < wanted) arrivals.push(this.now);
    });
    return true;
  }

  private mayStay(state: State): boolean {
    const { processes, deadlines = [] } = this.interpreter.model;
    return (
      processes.every((one) => this.satisfies(one, invariantsOf(one, this.interpreter.controlState(one, state)))) &&
      deadlines.every(({ within }, i) => this.arrivals[i].every((arrival) => this.now - arrival <= within))
    );
  }

  private satisfies({ name }: Process, bounds: readonly ClockBound[]): boolean {
    return bounds.every(({ clock, operator, limit }) =>
      BINARY[operator](this.now - (this.resets.get(`${name} ${clock}`) ?? 0), limit),
    );
  }
}

/**
 * Runs a timed model through delays and steps, which may be those of a model that a pass made of it. A cycle is run
 * twice, so that its first steps also meet the clocks that its last ones leave.
 */
export function runTimed(model: Model, { steps, loop }: Pick<Trace, "steps" | "loop">): Trace {
  const interpreter = new Interpreter(model);
  const timekeeper = new Timekeeper(interpreter);
  const states = [interpreter.initial];
  const taken = [...steps, ...steps.slice(loop ?? steps.length)].map((wanted, i) => {
    const { delay, moves } = wanted;
    const state = states[i];
    const step = moves.length > 0 ? stepsLike(interpreter, state, wanted).find((one) => sameStep(one, wanted)) : wanted;
    const outcome = step && interpreter.fire(state, step);
    const after = outcome instanceof Fault ? undefined : outcome;
    if (!step || !(delay === undefined ? timekeeper.take(step, after) : timekeeper.wait(state, delay))) {
      throw new Error(`Step ${i + 1} of a timed trace does not replay.`);
    }
    if (after) states.push(after);
    return step;
  });
  return { states: states.slice(0, steps.length + 1), steps: taken.slice(0, steps.length), loop };
}

/** Runs the steps, and names what is wrong at their end. */
export function confirmTimed(model: Model, { invariants }: Query, steps: readonly Step[]): Counterexample {
  const interpreter = new Interpreter(model);
  const trace = runTimed(model, { steps });
  const last = trace.states.at(-1)!;
  const fault = trace.states.length === steps.length && interpreter.fire(last, trace.steps.at(-1)!);
  const cause =
    fault instanceof Fault ? ({ kind: "error", fault } as const) : brokenClaim(interpreter, invariants, last);
  if (!cause) throw new Error("A timed trace does not end in a violation.");
  return { cause, trace };
}

/** A send may be alone, where a property process was its partner. */
function stepsLike(interpreter: Interpreter, state: State, { moves }: Step): Step[] {
  const { sync } = moves[0].transition;
  return [...interpreter.systemSteps(state), ...(sync ? interpreter.loneSends(sync.channel, state) : [])];
}

/** Ticks become delays, and ticks in a row one delay, but not across the start of the cycle. */
export function withDelays({ steps, loop }: Trace, unit: number): Pick<Trace, "steps" | "loop"> {
  const merged = (part: readonly Step[]): Step[] => {
    const result: Step[] = [];
    for (const step of part) {
      if (step.moves[0]?.transition.origin.kind !== "tick") result.push(step);
      else result.push({ moves: [], delay: unit + (result.at(-1)?.delay ? result.pop()!.delay! : 0) });
    }
    return result;
  };
  const prefix = merged(steps.slice(0, loop));
  return loop === undefined
    ? { steps: prefix }
    : { steps: [...prefix, ...merged(steps.slice(loop))], loop: prefix.length };
}
