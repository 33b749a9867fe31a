// Runs a search under the reductions that were asked for, whether they are passes or act during the search.

import type { EngineOptions } from "../../src/checker/engine.js";
import type { Figures, Verdict } from "../../src/checker/result.js";
import type { Model } from "../../src/model/model.js";
import { isMethod, type MethodOptions, methodAmong } from "../search-reduction/request.js";
import { harmlessPrivate, type PassOptions, type Reduced } from "./passes.js";

export type Outcome = Figures & { readonly verdict?: Verdict };

export interface Task<Result extends Outcome> {
  readonly source: Model;
  /** Whether cycles matter, and not only what can be reached. */
  readonly liveness: boolean;
  /** Runs these passes. */
  prepare(reduce: PassOptions["reduce"]): Reduced;
  search(reduced: Reduced, options: EngineOptions): Promise<Result>;
}

export type ReducedSearchOptions = PassOptions & MethodOptions & EngineOptions;

export async function searchReduced<Result extends Outcome>(
  task: Task<Result>,
  options: ReducedSearchOptions,
): Promise<Result> {
  const { reduce = "none", proviso, underApproximate } = options;
  if (reduce === "auto" && !proviso && !underApproximate) return (await import("./auto.js")).searchAuto(task, options);
  const names =
    reduce === "auto"
      ? ([...harmlessPrivate(options), "slice", "dead", "stubborn"] as const)
      : reduce === "none"
        ? []
        : reduce;
  const method = methodAmong(names, options);
  if (!method) return task.search(task.prepare(names), options);

  const reduced = task.prepare(names.filter((name) => !isMethod(name) && name !== "lssa"));
  const { reductionsFor } = await import("../search-reduction/rounds.js");
  let result: Result | undefined;
  for (const reduction of reductionsFor(
    { ...reduced, liveness: task.liveness, lssa: names.includes("lssa") },
    method,
    options,
  )) {
    result = await task.search(reduced, { ...options, reduction });
    if (result.verdict !== "holds") break;
  }
  return result!;
}
