// A rendezvous or a committed state may leave no moment to flush, so that buffers hide a run of `sc`.

import { mayHideRuns } from "../../transforms/store-buffers/hiding.js";
import { isWhole } from "../semantics/trace.js";
import type { Settled } from "./outcome.js";

/** A run of `sc` that shows a violation counts all the same. */
export async function unlessHidden(
  found: Settled,
  search: (buffers: { readonly memory: "sc"; readonly depth: 1 }) => Promise<Settled>,
): Promise<Settled> {
  const { verdict, obligation, buffered } = found;
  if (verdict === "violated" || buffered.options.memory === "sc" || !mayHideRuns(obligation.model)) return found;
  const plain = await search({ memory: "sc", depth: 1 });
  if (plain.verdict === "violated" && plain.counterexamples.every(isWhole)) return plain;
  return plain.limit ? { ...found, verdict: "inconclusive", limit: plain.limit } : found;
}
