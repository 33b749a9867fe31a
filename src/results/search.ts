import type { Expr } from "../model/expression.js";
import type { Assertion, Process } from "../model/model.js";
import type { Limit } from "../model/phase.js";
import type { State } from "../model/slots.js";
import type { Fault, Step } from "../semantics/interpreter.js";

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
  | { readonly kind: "cycle" };

/** A violation, with a trace that the interpreter has replayed. */
export interface Counterexample {
  readonly cause: Cause;
  readonly trace: Trace;
}

export type { Limit };

export interface Figures {
  readonly states: number;
  readonly transitions: number;
  /** What ended the search early, if anything did. */
  readonly limit?: Limit;
}

export interface Exploration extends Figures {
  readonly deadlocks: number;
  /** Whether the error state is reachable. It counts as one state and one deadlock. */
  readonly error: boolean;
  /** Whether one of the model's `bounds` was broken. */
  readonly boundMet: boolean;
}

export type Verdict = "holds" | "violated" | "inconclusive";

export interface SearchResult extends Figures {
  readonly verdict: Verdict;
  readonly boundMet: boolean;
  /** Empty unless the verdict is "violated". */
  readonly counterexamples: readonly Counterexample[];
}
