import type { Limit } from "../model/phase.js";
import type { Finding } from "../semantics/trace.js";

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
  /** Empty unless the verdict is "violated". Nobody has replayed them yet. */
  readonly findings: readonly Finding[];
}

export type Counts = Figures & { readonly boundMet: boolean };

export const NO_COUNTS: Counts = { states: 0, transitions: 0, boundMet: false };
