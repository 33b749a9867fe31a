export const SCHEDULES = ["serial", "twophase", "interleaving"] as const;
export type ScheduleName = (typeof SCHEDULES)[number];

export const DEFAULT_SCHEDULE: ScheduleName = "serial";
export const DEFAULT_SAFE_STEPS = 8;

export interface ScheduleOptions {
  /** Which steps one frame of the circuit can take. */
  readonly schedule?: ScheduleName;
  /** For `twophase`: the most steps that one process takes in the first phase. */
  readonly safeSteps?: number;
}
