// What is found for one litmus test, as plain data. `--json` prints it.

import type { Memory, PlacementItem } from "../model/placement.js";
import type { CheckResult } from "./check.js";
import { type RepairItem, type RepairResult, withoutReason } from "./repair.js";
import type { Story } from "./story.js";

export const LITMUS_MEMORIES = ["sc", "tso", "pso", "aarch64", "rvwmo", "ztso"] as const;
export type LitmusMemory = Memory | (typeof LITMUS_MEMORIES)[number];

/** What a repair may place besides the items of a placement: on AArch64, on RISC-V, and on both. */
export const WEAK_REMEDIES = [
  ...(["dmb.ld", "dmb.st", "dmb.sy", "ldapr", "ldar", "stlr", "isb", "dsb.ld", "dsb.st", "dsb.sy"] as const),
  ...(["fence.r.r", "fence.r.w", "fence.r.rw", "fence.w.r", "fence.w.w", "fence.w.rw"] as const),
  ...(["fence.rw.r", "fence.rw.w", "fence.rw.rw", "fence.tso", "acquire", "release"] as const),
] as const;
export type RemedyName = PlacementItem["kind"] | (typeof WEAK_REMEDIES)[number];

export interface Observation {
  /** How many of the final states satisfy the proposition, whatever its quantifier. */
  readonly verdict: "Never" | "Sometimes" | "Always";
  /** Whether the quantified condition holds. */
  readonly ok: boolean;
  /** herd7's lines. */
  readonly states: readonly string[];
  /** Those of them that satisfy the proposition. */
  readonly satisfying: readonly string[];
}

interface Search extends Pick<CheckResult, "depth" | "unroll"> {
  readonly memory: LitmusMemory;
  /** Whether buffers of any length, and loops of any length, give these final states and no more. */
  readonly exact: boolean;
  /** The states that were searched. */
  readonly explored: number;
}

export interface Answer extends Search, Observation {
  /** On request: a run to the outcome that the condition asks about, if there is one. */
  readonly trace?: Story;
}

export interface NoAnswer extends Search {
  readonly verdict: "inconclusive";
  readonly limit: NonNullable<CheckResult["limit"]>;
}

export type Run = Answer | NoAnswer;

/** An instruction of the test as it was given. */
export interface LitmusPlace {
  readonly process: string;
  readonly line: number;
  readonly instruction: string;
}

/** `transition` counts the thread's instructions from 1. */
interface WeakItem {
  readonly kind: (typeof WEAK_REMEDIES)[number];
  readonly transition: number;
}

/** A new barrier, or an access that is now stronger, with the instruction that it orders. */
export type LitmusItem = (PlacementItem | WeakItem) &
  LitmusPlace &
  Pick<RepairItem, "needed" | "without"> & {
    /** Such as `DMB ST before`. Absent from the items of store buffers. */
    readonly action?: string;
  };

export interface LitmusRepair extends Pick<RepairResult, "verdict" | "minimum" | "exact" | "cost" | "limit"> {
  /** Why there is no repair: `sc` allows the outcome too, or none of the `choices` forbids it. */
  readonly obstacle?: "sc" | "choices";
  /** With `weaken`: what the test's own barriers cost, and those of them that the placement stands in for. */
  readonly ownCost?: number;
  readonly replaced?: readonly LitmusPlace[];
  /** It is not exact, since no more jumps back to one label than these were followed. */
  readonly unroll?: number;
  /** The test with the placement in it. */
  readonly text?: string;
  /** On request: every cheapest placement. */
  readonly placements?: readonly (readonly LitmusItem[])[];
}

/** The final states are those of the test as it was given, also with a repair. */
export type TestResult = Run & {
  readonly file: string;
  readonly name: string;
  readonly kind: "Allowed" | "Forbidden" | "Required";
  readonly condition: string;
  /** herd7's, if it can read the test. */
  readonly hash?: string;
  /** On request: the runs under `sc` and each model of the test's architecture. */
  readonly models?: readonly Run[];
  readonly placement?: readonly LitmusItem[];
  readonly repair?: LitmusRepair;
};

export type Repaired = Required<Pick<TestResult, "placement" | "repair">>;

export interface RefusedTest {
  readonly file: string;
  /** With position and cause. */
  readonly error: string;
  readonly code: string;
}

export type LitmusResult = TestResult | RefusedTest;

/** Leaves out the items' reasons, and the traces too unless they are to be kept. */
export function withoutStories(result: LitmusResult, keepTraces = false): LitmusResult {
  if ("error" in result) return result;
  const trimmed = <Some extends Run>(run: Some): Some => (keepTraces ? run : { ...run, trace: undefined });
  return { ...trimmed(result), models: result.models?.map(trimmed), placement: result.placement?.map(withoutReason) };
}
