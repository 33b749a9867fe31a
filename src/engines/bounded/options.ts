import type { ScheduleOptions } from "../../circuit/options.js";

export const SOLVERS = ["minisat", "cadical", "kissat"] as const;
export type SolverName = (typeof SOLVERS)[number];

export const DEFAULT_BOUND = 100;

export interface BoundedOptions extends ScheduleOptions {
  /** The most frames to unroll. */
  readonly bound?: number;
  /** `minisat` is embedded, and the others are programs on the path. */
  readonly solver?: SolverName;
}
