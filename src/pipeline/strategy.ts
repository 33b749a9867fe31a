// Runs a search under the reductions that were asked for, whether they are passes or act during the search.

import type { EngineOptions } from "../engines/explicit/session.js";
import { isMethod, methodAmong, type MethodOptions } from "../engines/methods.js";
import type { Model } from "../model/model.js";
import { phase, type Supervision } from "../model/phase.js";
import type { Figures, Verdict } from "../results/search.js";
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

/** Runs the task's passes as a phase. */
export function prepare(task: Task<Outcome>, reduce: PassOptions["reduce"], limits: Supervision): Promise<Reduced> {
  const reducing = reduce === "auto" || (Array.isArray(reduce) && reduce.some((name) => name !== "private"));
  return phase(reducing ? "reducing the model" : "preparing the model", limits, () => task.prepare(reduce));
}

/** Throws `LimitReached` if that comes before a search. */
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
  if (!method) return task.search(await prepare(task, names, options), options);

  const reduced = await prepare(
    task,
    names.filter((name) => !isMethod(name) && name !== "lssa"),
    options,
  );
  const { reductionsFor } = await import("../engines/explicit/reduction/rounds.js");
  const subject = { ...reduced, liveness: task.liveness, lssa: names.includes("lssa") };
  const reductions = await phase("finding conflicts", options, () => reductionsFor(subject, method, options));
  let result: Result | undefined;
  for (const reduction of reductions) {
    result = await task.search(reduced, { ...options, reduction });
    if (result.verdict !== "holds") break;
  }
  return result!;
}
