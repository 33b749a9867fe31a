import type { MethodOptions } from "../methods.js";

export const ALGORITHMS = ["auto", "scc", "owcty", "nested", "back-level", "piggyback"] as const;
export type Algorithm = (typeof ALGORITHMS)[number];

export interface ExplicitOptions extends MethodOptions {
  /** The default is one for each core. */
  readonly threads?: number;
  /** How to look for accepting cycles. */
  readonly algorithm?: Algorithm;
}
