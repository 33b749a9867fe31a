import type { Limit } from "../model/phase.js";
import type { Finding } from "../semantics/trace.js";

/** Who counted, and what a number cannot hold. */
export interface Provenance {
  /** Absent if a limit came before any search. */
  readonly engine?: string;
  /** Present if the states are zones. */
  readonly zones?: "global" | "local";
  /** In decimal digits. Present only beyond 2^53, where the number is approximate. */
  readonly statesExact?: string;
  readonly transitionsExact?: string;
  /** From the bounded engine, which counts no states: the frames of its violation, or those that have none. */
  readonly frames?: number;
}

export interface Figures extends Provenance {
  readonly states: number;
  readonly transitions: number;
  /** What ended the search early, if anything did. */
  readonly limit?: Limit;
}

export interface Exploration extends Figures {
  readonly deadlocks: number;
  readonly deadlocksExact?: string;
  readonly discreteStates?: number;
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

/** A count under its name, and beyond 2^53 in digits too. */
export function figure<Name extends string>(
  name: Name,
  count: bigint,
): Record<Name, number> & Partial<Record<`${Name}Exact`, string>> {
  const exact = count > Number.MAX_SAFE_INTEGER ? { [`${name}Exact`]: String(count) } : {};
  return { [name]: Math.min(Number(count), Number.MAX_VALUE), ...exact } as never;
}
