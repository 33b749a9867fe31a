// A solver's run is full of steps that do not matter. This drops them, with the interpreter as the judge.

import type { Model } from "../../model/model.js";
import type { State } from "../../model/slots.js";
import { brokenClaim } from "../../semantics/claims.js";
import { Fault, Interpreter, type Move, type Step } from "../../semantics/interpreter.js";
import { isAccepted, sameState } from "../../semantics/replay.js";
import type { Finding, Query, Trace } from "../../semantics/trace.js";

/** Steps to try in turn. Those from `loop` on are meant as a cycle. */
export type Plan = Pick<Trace, "steps" | "loop">;

/** Shortening is quadratic, so it ends after this many steps of the interpreter. */
const MOST_WORK = 100_000;

export class Shortener {
  private readonly interpreter: Interpreter;
  private best: Trace;
  private work = 0;

  constructor(
    model: Model,
    private readonly query: Query,
    plan: Plan,
  ) {
    this.interpreter = new Interpreter(model);
    const trace = this.follow(plan, { states: [this.interpreter.initial], steps: [] });
    if (!trace) throw new Error("The circuit's run is no violation in the model.");
    this.best = trace;
  }

  /** The shortest so far. */
  get finding(): Finding {
    const { states, steps, loop } = this.best;
    return { states, loop, marks: steps.map((step) => movesIn(step).flatMap((move) => move.transition.marks ?? [])) };
  }

  /** Until no single cut helps. */
  shorten(): void {
    for (let before = Infinity; this.best.steps.length < before;) {
      before = this.best.steps.length;
      for (let at = 0; at < this.best.steps.length && this.work < MOST_WORK;) {
        if (!this.cuts(at).some((plan) => this.adopt(plan, at))) at++;
      }
    }
  }

  /** Plans that agree with the best run before a step: without a detour from there, or without the step itself. */
  private cuts(at: number): Plan[] {
    const { states, steps, loop } = this.best;
    const without = (end: number): Plan => ({
      steps: steps.toSpliced(at, end - at),
      loop: loop === undefined || loop <= at ? loop : Math.max(at, loop - (end - at)),
    });
    const back = states.findLastIndex((state, i) => i < steps.length && sameState(state, states[at]));
    return back > at + 1 ? [without(back), without(at + 1)] : [without(at + 1)];
  }

  private adopt(plan: Plan, agreed: number): boolean {
    const { states, steps } = this.best;
    const trace = this.follow(plan, { states: states.slice(0, agreed + 1), steps: steps.slice(0, agreed) });
    if (trace) this.best = trace;
    return trace !== undefined;
  }

  /**
   * Goes on from the start of a run, up to the first violation. It skips what is not enabled, so with one step go those
   * that needed it, such as the rest of a process's loop.
   */
  private follow(plan: Plan, { states, steps }: { states: State[]; steps: Step[] }): Trace | undefined {
    const { interpreter } = this;
    let { loop } = plan;
    let state = states.at(-1)!;
    if (this.isUnsafe(state)) return { states, steps };
    for (let i = steps.length; i < plan.steps.length; i++) {
      if (i === plan.loop) loop = steps.length;
      const step = plan.steps[i];
      if (!this.isEnabled(state, step)) continue;
      const next = interpreter.fire(state, step);
      if (next instanceof Fault) return { states, steps: [...steps, step] };
      states.push((state = next));
      steps.push(step);
      if (this.isUnsafe(state)) return { states, steps };
    }
    if (loop === undefined) return undefined;
    const starts = [states.findIndex((earlier) => sameState(earlier, state)), loop];
    loop = starts.findLast((start) => start < steps.length && isAccepted(interpreter, { states, steps }, start));
    return loop === undefined ? undefined : { states, steps, loop };
  }

  private isEnabled(state: State, step: Step): boolean {
    const { interpreter } = this;
    const wanted = movesIn(step);
    if (wanted.some((move) => interpreter.controlState(move.process, state) !== move.transition.from)) return false;
    this.work++;
    return interpreter
      .steps(state)
      .map(movesIn)
      .some((moves) => moves.length === wanted.length && moves.every((m, i) => m.transition === wanted[i].transition));
  }

  private isUnsafe(state: State): boolean {
    const { interpreter, query } = this;
    if (brokenClaim(interpreter, query.invariants, state)) return true;
    return query.deadlock && interpreter.systemSteps(state).length === 0;
  }
}

function movesIn({ moves, property }: Step): readonly Move[] {
  return property ? [...moves, property] : moves;
}
