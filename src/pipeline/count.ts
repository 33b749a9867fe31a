import type { Specification } from "../analysis/obligation.js";
import { error as problem, InputError } from "../model/diagnostic.js";
import type { Model } from "../model/model.js";
import { limitOf } from "../model/phase.js";
import type { ExploreResult } from "../results/check.js";
import type { Exploration } from "../results/search.js";
import { unstartedCount } from "../results/unstarted.js";
import type { SettingsAtDepth } from "./settings.js";
import { choose, refuseUnfit, type Task } from "./strategy.js";
import { embed } from "./transform.js";

/** Counts the states after the passes. Fairness only says which cycles count, so it is left out. */
export async function count(
  model: Model,
  specification: Specification = {},
  options: SettingsAtDepth = {},
): Promise<ExploreResult> {
  if (options.underApproximate) {
    throw new InputError(problem("bad-reduction", "an under-approximation looks for violations, and counts nothing"));
  }
  const task: Task<Exploration> = {
    model,
    liveness: model.property !== undefined || !!specification.formulas?.length,
    passes: (reduce) => embed(model, specification, { ...options, reduce }),
    search: ({ reduced, engine, order, budget }) => {
      const job = { model: reduced.model, query: { invariants: [], deadlock: false }, order };
      refuseUnfit(engine.refusal(job, "count", options));
      return engine.count(job, budget, options);
    },
  };
  try {
    const found = await choose(task, options);
    const { states, transitions, deadlocks, error, limit, engine } = found;
    const { statesExact, transitionsExact, deadlocksExact } = found;
    const exactly = { statesExact, transitionsExact, deadlocksExact };
    return { states, transitions, deadlocks, error, complete: limit === undefined, limit, engine, ...exactly };
  } catch (thrown) {
    return unstartedCount(limitOf(thrown));
  }
}
