// What compiled code and its host agree on.

/** The most states that one call expands. Each batch costs some JavaScript and some waiting for other cores. */
export const BATCH = 1024;

/** Fewer wide states fit in the processor's cache. */
export function batchFor(stride: number): number {
  return stride <= 8 ? BATCH : BATCH / 4;
}

/** A call stops early once it has so many successors for each state of a full batch. */
export const USUAL_BRANCHING = 6;

/** The words of the report on each expanded state. END counts the successors of the whole batch so far. */
export const Report = { END: 0, LABELS: 1, FAILED_STEPS: 2, SIZE: 4 } as const;

export const Label = {
  /** An invariant or an assertion is false, or cannot be evaluated. */
  UNSAFE: 1,
  /** A step leads to the error state. */
  ERROR: 2,
  /** The system has no step. */
  DEADLOCK: 4,
  /** There is no step at all. In a product this differs from DEADLOCK. */
  STUCK: 8,
  BOUND_MET: 16,
  ACCEPTING: 32,
  /** The property process is where an accepting cycle could run. */
  CANDIDATE: 64,
} as const;

/** Why a step failed. TOO_NARROW is no error of the model's: a value fits its type, but not its field. */
export const Failure = { ERROR: 1, TOO_NARROW: 2 } as const;

/** Moves are numbered through the system's transitions. This is the second move of a step that has only one. */
export const NO_MOVE = -1;

/**
 * Gets the system's successors of one source before the property process does, unless a step failed. It leaves those
 * that stay at the front, and returns their number. `source` and `first` are word offsets.
 */
export type Filter = (source: number, first: number, count: number) => number;

/** Word offsets in the program's memory. */
export interface Addresses {
  readonly sources: number;
  readonly reports: number;
  /** From here on, every word is written before it is read. */
  readonly scratch: number;
  readonly successors: number;
  /** The labels of all states in the last batch. */
  readonly batchLabels: number;
  /** Every kind of `Failure` so far. */
  readonly failures: number;
  /** Set by the host once BOUND_MET need not be tested any more. */
  readonly boundKnown: number;
  /** For a filter: the two moves of each step from the last source, and a bit for each condition that was tested. */
  readonly moves: number;
  readonly truths: number;
  /** For an edge-lean search: the table of that name, and how many steps of the last batch it has left out. */
  readonly needless: number;
  readonly leftOut: number;
  /** A byte for the rank of the step into each source, and into each successor that the sieve has kept. */
  readonly arrivals: number;
  readonly ranks: number;
}

/** A compiled model. It can be posted to a worker. */
export interface Program {
  readonly module: WebAssembly.Module;
  readonly bytes: number;
  readonly addresses: Addresses;
  /** A record is a packed state of `width` words, then `markWords` with a bit for each acceptance set. */
  readonly width: number;
  readonly markWords: number;
  readonly stride: number;
  /** Present if the search is edge-lean: which steps to leave out after each arrival. */
  readonly needless?: Uint8Array;
  /** The most states that one call takes, and the most successors that it can give. */
  readonly batch: number;
  readonly capacity: number;
}
