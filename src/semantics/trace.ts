import type { Expr } from "../model/expression.js";
import type { Assertion, Process } from "../model/model.js";
import type { State } from "../model/slots.js";
import { Fault } from "./evaluate.js";
import type { Step } from "./execute.js";

/** What a search looks for, besides run-time errors, assertions and the model's property process. */
export interface Query {
  readonly invariants: readonly Expr[];
  readonly deadlock: boolean;
}

/**
 * A run from the initial state: `steps[i]` leads from `states[i]` to `states[i + 1]`. A last step that fails has no
 * state after it. In a lasso, the last state is `states[loop]` again.
 */
export interface Trace {
  readonly states: readonly State[];
  readonly steps: readonly Step[];
  readonly loop?: number;
}

export type Cause =
  | { readonly kind: "invariant"; readonly invariant: Expr }
  | { readonly kind: "assertion"; readonly process: Process; readonly assertion: Assertion }
  | { readonly kind: "deadlock" }
  | { readonly kind: "error"; readonly fault: Fault }
  /** A finite run that violates a formula however it goes on. */
  | { readonly kind: "prefix" }
  /** Of a CTL formula. Unless the run shows it `whole`, it also rests on all the runs from some of its states. */
  | { readonly kind: "ctl"; readonly whole: boolean }
  | { readonly kind: "cycle" };

/** A violation, with a trace that the interpreter has replayed. */
export interface Counterexample {
  readonly cause: Cause;
  readonly trace: Trace;
}

/** Whether the run alone shows the violation. */
export function isWhole({ cause }: Counterexample): boolean {
  return cause.kind !== "ctl" || cause.whole;
}

/** A path to an unsafe state, or a lasso, that has yet to be replayed. */
export interface Finding<Node = State> {
  readonly states: readonly Node[];
  readonly loop?: number;
  /** For a timed model, whose states do not tell them: the delays and the steps, with a last one that fails if one does. */
  readonly steps?: readonly Step[];
  /** The acceptance sets that the lasso relies on each step to visit. */
  readonly marks?: readonly (readonly number[])[];
}

/** A state that a search has reached, and the visit from which it came. */
interface Reached {
  readonly state: State;
  readonly parent?: Reached;
}

export function pathTo(last: Reached): State[] {
  const states: State[] = [];
  for (let visit: Reached | undefined = last; visit; visit = visit.parent) states.push(visit.state);
  return states.reverse();
}
