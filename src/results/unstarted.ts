// The results of commands that met a limit before they knew what to search.

import type { Limit } from "../model/phase.js";
import type { CheckResult, ExploreResult } from "./check.js";
import type { RepairResult } from "./repair.js";

export function unstartedCount(limit: Limit): ExploreResult {
  return { states: 0, transitions: 0, deadlocks: 0, error: false, complete: false, limit };
}

export function unstartedCheck(limit: Limit, { memory = "sc" }: Partial<Pick<CheckResult, "memory">>): CheckResult {
  return { verdict: "inconclusive", exact: false, states: 0, transitions: 0, memory, limit, properties: [] };
}

export function unstartedRepair(
  limit: Limit,
  { memory = "pso", strategy = "minimum" }: Partial<Pick<RepairResult, "memory" | "strategy">>,
): RepairResult {
  const nothing = { placement: [], items: [], properties: [], iterations: 0, states: 0 };
  return { verdict: "inconclusive", minimum: false, exact: false, ...nothing, strategy, memory, limit };
}
