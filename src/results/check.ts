// What the commands find, as plain data. `--json` prints these.

import type { Limit } from "../model/phase.js";
import type { Provenance, Verdict } from "./search.js";
import type { Story } from "./story.js";

export interface ExploreResult extends Provenance {
  readonly states: number;
  readonly transitions: number;
  readonly deadlocks: number;
  readonly deadlocksExact?: string;
  /** With zones: the states without their clocks. `deadlocks` then counts those that no zone can leave. */
  readonly discreteStates?: number;
  /** Whether the error state is reachable. It counts as one state and one deadlock. */
  readonly error: boolean;
  readonly complete: boolean;
  readonly limit?: Limit;
}

interface Decision extends Provenance {
  readonly verdict: Verdict;
  /** Whether the verdict stands for buffers of any length. */
  readonly exact: boolean;
  readonly states: number;
  readonly transitions: number;
  /** Of the buffers, if there are any. */
  readonly depth?: number;
  /** Of a litmus test whose loops are unrolled: the most jumps back to one label. */
  readonly unroll?: number;
  readonly limit?: Limit | "depth";
  readonly violation?: Story;
}

/** A search of a summary of all queues that found no violation. */
export interface Proof {
  /** As `transform --precision` takes it. */
  readonly precision: number;
  readonly states: number;
}

export interface PropertyResult extends Decision {
  readonly name: string;
  /** What a liveness verdict assumes. */
  readonly fairness?: string;
  /** The time within which stores were taken to reach memory. */
  readonly flushWithin?: number;
  /** The verdict speaks of steps at whole units of time, and dense time may differ. */
  readonly wholeUnits?: boolean;
  /** The violation is one of `sc`, which the buffers hide. */
  readonly underSc?: boolean;
  /** Why a violation is not exact, or is one of `sc`. */
  readonly caveat?: string;
  /** When deepening ends at a limit: the greatest depth at which the property held. */
  readonly holdsToDepth?: number;
  /** Present if a summary makes "holds" exact. The other figures are those of a bounded search. */
  readonly proof?: Proof;
  /** How to go on, if no depth was given and the further work ran out. */
  readonly advice?: string;
}

/** The counts are sums over the properties. The rest is that of the property which decides the verdict. */
export interface CheckResult extends Decision {
  readonly memory: "sc" | "tso" | "pso";
  readonly properties: readonly PropertyResult[];
  /** What the verdict takes for granted about the code. */
  readonly notes?: readonly string[];
}
