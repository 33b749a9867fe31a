import { BATCH } from "./compiler/protocol.js";

/** When a search turns to its threads, and in what portions they work. Tests set a pace at which small models do. */
export interface Pace {
  /** Workers take some tens of milliseconds to start, which a search of fewer states would not earn back. */
  readonly hireAt: number;
  /** Whether the search waits until they have. */
  readonly patient: boolean;
  /** A level with fewer states for each thread is not worth the hand-over, nor is a claim of less than half as many. */
  readonly shareAt: number;
  /** The most states in a batch, and the most batches for a thread in a round. */
  readonly batch: number;
  readonly batches: number;
  /** How many states a thread claims at once, among the recorded ones. */
  readonly claim: number;
  /** The words in each stack of such a search. */
  readonly stack: number;
  /** Up to so many states, the recorded edges are searched early for a short cycle. */
  readonly near: number;
  /** The transitions that a depth-first search for cycles takes alone. */
  readonly headStart: number;
}

export const USUAL_PACE: Pace = {
  hireAt: 20_000,
  patient: false,
  shareAt: 512,
  batch: BATCH,
  batches: Infinity,
  claim: 2048,
  stack: 2 ** 17,
  near: 200_000,
  headStart: 60_000,
};
