import type { State } from "../../../model/slots.js";

/** A path to an unsafe state, or a lasso, that has yet to be replayed. */
export interface Finding<Node = State> {
  readonly states: readonly Node[];
  readonly loop?: number;
  /** The acceptance sets that the lasso relies on each step to visit. */
  readonly marks?: readonly (readonly number[])[];
}
