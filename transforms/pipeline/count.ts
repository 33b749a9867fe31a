import { explore } from "../../src/checker/explore.js";
import type { Exploration } from "../../src/checker/result.js";
import { error as problem, InputError } from "../../src/model/diagnostic.js";
import type { Model } from "../../src/model/model.js";
import { limitOf } from "../../src/model/phase.js";
import type { ExploreResult } from "../../src/report/results.js";
import type { Specification } from "./obligation.js";
import { type ReducedSearchOptions, searchReduced, type Task } from "./reduced-search.js";
import { embed } from "./transform.js";
import { unstartedCount } from "./unstarted.js";

/** Counts the states after the passes. Fairness only says which cycles count, so it is left out. */
export async function count(
  model: Model,
  specification: Specification = {},
  options: ReducedSearchOptions = {},
): Promise<ExploreResult> {
  if (options.underApproximate) {
    throw new InputError(problem("bad-reduction", "an under-approximation looks for violations, and counts nothing"));
  }
  const task: Task<Exploration> = {
    source: model,
    liveness: model.property !== undefined || !!specification.formulas?.length,
    prepare: (reduce) => embed(model, specification, { ...options, reduce }),
    search: (reduced, engineOptions) => explore(reduced.model, engineOptions),
  };
  try {
    const { states, transitions, deadlocks, error, limit } = await searchReduced(task, options);
    return { states, transitions, deadlocks, error, complete: limit === undefined, limit };
  } catch (thrown) {
    return unstartedCount(limitOf(thrown));
  }
}
