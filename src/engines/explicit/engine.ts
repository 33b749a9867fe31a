import { phase } from "../../model/phase.js";
import type { SearchResult } from "../../results/search.js";
import type { Limits } from "../budget.js";
import type { Engine, Order } from "../engine.js";
import { explore } from "./explore.js";
import type { ExplicitOptions } from "./options.js";
import { search } from "./search.js";
import type { SearchReduction } from "./session.js";

export const explicit: Engine<ExplicitOptions> = {
  refusal: () => undefined,
  takesAcceptanceSets: ({ algorithm = "auto" }) => algorithm === "auto" || algorithm === "scc" || algorithm === "owcty",

  async search({ model, query, findings, order }, budget, options) {
    const { threads, algorithm } = options;
    let result: SearchResult | undefined;
    for (const reduction of await rounds(order, budget, options)) {
      result = await search(model, query, { ...budget, threads, algorithm, findings, reduction });
      if (result.verdict !== "holds") break;
    }
    return result!;
  },

  async count({ model, order }, budget, options) {
    const [reduction] = await rounds(order, budget, options);
    return explore(model, { ...budget, threads: options.threads, reduction });
  },
};

/** One search for each, until one does not say "holds". */
async function rounds(
  order: Order | undefined,
  budget: Limits,
  options: ExplicitOptions,
): Promise<Iterable<SearchReduction | undefined>> {
  if (!order) return [undefined];
  const { reductionsFor } = await import("./reduction/rounds.js");
  return phase("finding conflicts", budget, () => reductionsFor(order, options));
}
