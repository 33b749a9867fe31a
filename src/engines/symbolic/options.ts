import type { MethodOptions } from "../methods.js";

/** Only tests give these. */
export interface SymbolicOptions extends MethodOptions {
  /** The orders of the changing slots to try, in place of the engine's own. */
  readonly orders?: readonly (readonly number[])[];
  /** The words of nodes at which garbage is first collected. */
  readonly collectAt?: number;
}
