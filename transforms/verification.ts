import type { Obligation } from "../src/analysis/obligation.js";
import type { SearchResult } from "../src/results/search.js";
import type { Counterexample } from "../src/semantics/trace.js";
import type { Buffered } from "./store-buffers/insert.js";
import type { Doubt } from "./store-buffers/losses.js";

/** What the searches say of one obligation at one depth. */
export interface Verification extends Omit<SearchResult, "findings"> {
  readonly obligation: Obligation;
  readonly buffered: Buffered;
  /** Runs of the system of `buffered.model`, replayed by the interpreter. */
  readonly counterexamples: readonly Counterexample[];
  /** Whether "holds" also rules out every run-time error. */
  readonly wholeSystem: boolean;
  /** Present if hardware might show none of the counterexamples. Otherwise it shows them all. */
  readonly doubt?: Doubt;
}
