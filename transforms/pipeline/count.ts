import type { EngineOptions } from "../../src/checker/engine.js";
import { explore } from "../../src/checker/explore.js";
import type { Model } from "../../src/model/model.js";
import type { ExploreResult } from "../../src/report/results.js";
import type { Specification } from "./obligation.js";
import type { PassOptions } from "./passes.js";
import { embed } from "./transform.js";

/** Counts the states after the passes. Fairness only says which cycles count, so it is left out. */
export async function count(
  model: Model,
  specification: Specification = {},
  options: PassOptions & EngineOptions = {},
): Promise<ExploreResult> {
  const { states, transitions, deadlocks, error, limit } = await explore(
    embed(model, specification, options).model,
    options,
  );
  return { states, transitions, deadlocks, error, complete: limit === undefined, limit };
}
