import { search as find, type SearchOptions } from "../../src/engines/explicit/search.js";
import type { Model } from "../../src/model/model.js";
import { replay } from "../../src/semantics/replay.js";
import type { Query } from "../../src/semantics/trace.js";

/** The explicit engine's search, with its findings replayed. */
export async function search(model: Model, query: Query, options: SearchOptions = {}) {
  const { findings, ...result } = await find(model, query, options);
  return { ...result, counterexamples: findings.map((finding) => replay(model, query, finding)) };
}
