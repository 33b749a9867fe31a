// What is found for one litmus test, as plain data. `--json` prints it.

import type { PlacementItem } from "../model/placement.js";
import type { CheckResult } from "./check.js";
import { type RepairItem, type RepairResult, withoutReason } from "./repair.js";
import type { Story } from "./story.js";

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

interface Search extends Pick<CheckResult, "memory" | "depth"> {
  /** Whether buffers of any length give these final states and no more. */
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

/** A new fence, or a write that is now locked, with the line of the instruction that it orders. */
export type LitmusItem = PlacementItem &
  Pick<RepairItem, "needed" | "without"> & { readonly line: number; readonly instruction: string };

export interface LitmusRepair extends Pick<RepairResult, "verdict" | "minimum" | "exact" | "cost" | "limit"> {
  /** Why there is no repair: `sc` allows the outcome too, or none of the `choices` forbids it. */
  readonly obstacle?: "sc" | "choices";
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
  /** On request: the runs under `sc`, `tso` and `pso`. */
  readonly models?: readonly Run[];
  readonly placement?: readonly LitmusItem[];
  readonly repair?: LitmusRepair;
};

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
