import { hasBit, type Lists, type Matrix } from "./tables.js";

/**
 * How the moves of a system bear on each other. The moves are the cases of its transitions, in order, and then its claims: a claim
 * is a move that changes nothing and is ready where it is broken. A step is one move, or the two of a rendezvous.
 */
export interface Rules {
  /** From a transition, numbered as a machine does, to its moves. Where it is enabled, one of them is ready. */
  readonly cases: Lists;
  /** The conditions under which a move is ready. The first is its control state. One that never is has none. */
  readonly needs: Lists;
  /** The moves that need a condition. */
  readonly users: Lists;
  /** From a move to the conditions that it may make true. */
  readonly enables: Matrix;
  /** From a move to those that, with both enabled, may disable it, be disabled by it, or not commute with it. */
  readonly conflicts: Matrix;
  /** The channel end that a rendezvous move needs an answer from, or -1, and the moves at each end. */
  readonly facing: Int32Array;
  readonly ends: Lists;
  /** Who makes a move: its process, or in MM its queue. */
  readonly actors: Int32Array;
  /** How many moves of other actors conflict with a move. */
  readonly rivals: Int32Array;
}

/** `at` is where the words hold a bit for each condition. */
export function isReady({ starts, entries }: Lists, move: number, words: Int32Array, at: number): boolean {
  for (let i = starts[move], end = starts[move + 1]; i < end; i++) if (!hasBit(words, at, entries[i])) return false;
  return true;
}
