import type { Assignment, Literal } from "./clauses.js";

export interface Question {
  /** They join those of earlier questions. Each ends with a 0. */
  readonly clauses: Int32Array;
  readonly variables: number;
  /** A variable that must be true, for this question only. */
  readonly goal: Literal;
}

/** A SAT solver that works beside our thread, which is thus free to heed the limits. */
export interface Solver {
  /** How many frames one question should add, as a share of those so far. */
  readonly stride: number;
  /** Nothing if there is no solution. Throws `LimitReached` when its memory runs out. */
  solve(question: Question): Promise<Assignment | undefined>;
  /** Ends any work at once. A question that is open then fails. */
  close(): void;
}
