import type { Specification } from "../analysis/obligation.js";
import { refusalOf } from "../engines/engine.js";
import { error as problem, InputError } from "../model/diagnostic.js";
import type { Model } from "../model/model.js";
import { limitOf } from "../model/phase.js";
import type { ExploreResult } from "../results/check.js";
import type { Exploration } from "../results/search.js";
import { unstartedCount } from "../results/unstarted.js";
import type { SettingsAtDepth } from "./settings.js";
import { warnOfStalls } from "./stalls.js";
import { choose, refuseUnfit, type Task } from "./strategy.js";
import { inTime } from "./time.js";
import { printForTool } from "./tool-input.js";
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
  const temporal = model.property !== undefined || !!specification.formulas?.length;
  const task = (settings: SettingsAtDepth): Task<Exploration> => ({
    model,
    counting: true,
    liveness: temporal,
    passes: (reduce) => embed(model, specification, { ...settings, reduce }),
    search: ({ reduced, engine, order, budget }) => {
      const job = { model: reduced.model, query: { invariants: [], deadlock: false }, order, print: printForTool };
      refuseUnfit(refusalOf(engine, job, "count", options));
      return engine.count(job, budget, options);
    },
  });
  try {
    const question = { model, temporal, deadlock: specification.deadlock, counting: true };
    const found = await inTime(question, options, (settings) => choose(task(settings), settings));
    await warnOfStalls(model, options);
    const { states, transitions, deadlocks, error, limit, engine, zones, discreteStates } = found;
    const { statesExact, transitionsExact, deadlocksExact } = found;
    const exactly = { statesExact, transitionsExact, deadlocksExact, ...(zones && { zones, discreteStates }) };
    return { states, transitions, deadlocks, error, complete: limit === undefined, limit, engine, ...exactly };
  } catch (thrown) {
    return unstartedCount(limitOf(thrown));
  }
}
