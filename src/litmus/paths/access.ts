// The accesses of a path, and the form in which an architecture says which of them stay in order.

import type { Accesses, Dependencies, Input, Term } from "./terms.js";
import type { Value } from "./values.js";

/** Bytes of a cell that every access takes all or none of. Most cells are one piece. */
export interface Piece {
  readonly cell: number;
  readonly offset: number;
  readonly bytes: number;
  readonly initial: Value;
  /** All that it may hold, as far as is known yet. */
  values: readonly Value[];
  /** The threads that may store to it. */
  readonly writers: Set<number>;
}

/** What one access reads of one piece. */
export interface Load extends Input {
  readonly access: number;
  readonly piece: Piece;
  /** The thread's last earlier store to the piece. */
  readonly forwarded?: Store;
}

export interface Store {
  readonly access: number;
  readonly piece: Piece;
  readonly value: Term;
}

/** One indivisible step on memory. It may both load and store. */
export interface Access {
  readonly index: number;
  /** The index of its instruction in the thread. */
  readonly instruction: number;
  readonly pieces: readonly Piece[];
  loads: readonly Load[];
  stores: readonly Store[];
  readonly address: Dependencies;
  data: Dependencies;
  /** Of all earlier branches, and of the addresses of all earlier accesses. */
  readonly control: Dependencies;
  readonly earlierAddresses: Dependencies;
  /** It is part of an atomic or exclusive instruction. */
  readonly atomic?: boolean;
  /** It is part of an atomic instruction whose result goes to no register. */
  readonly discards?: boolean;
  /** Of a load: on this path it reads its thread's last earlier store, and no other. */
  echoes?: boolean;
  /** Of a store: the load since which no other thread may have stored. */
  readonly pair?: number;
}

/** Whether it keeps the two in order. `resolving` are the accesses that a branch or an address before it depends on. */
export type Barrier = (earlier: Marked, later: Marked, resolving: Accesses) => boolean;

/** How an instruction orders accesses. A repair changes only this. */
export interface Ordering {
  /** These stand just before it, or are all that it is. */
  readonly barriers?: readonly Barrier[];
  /** A `weak` acquire need not wait for an earlier release. */
  readonly acquire?: "strong" | "weak";
  readonly release?: boolean;
  /** It is a non-temporal store. */
  readonly streaming?: boolean;
}

/** An access as the rules see it. */
export interface Marked {
  readonly access: Access;
  readonly marks: Ordering;
  readonly reads: boolean;
  readonly writes: boolean;
  /** Of a load: the thread's last earlier store to its location. */
  readonly source?: Access;
}

/** Whether the earlier of two accesses of a thread has to be performed first. */
export type Rule = (earlier: Marked, later: Marked) => boolean;

export interface Rules {
  readonly keep: readonly Rule[];
  /** What else precedes `later`, given that `earlier` does. */
  implied?(earlier: Marked, later: Marked): Accesses;
  /** Whether other threads may store within a pair once its own thread does. */
  readonly ownStoreDivides?: boolean;
}
