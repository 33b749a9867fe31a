// What a repair finds, as plain data. `--json` prints it.

import { groupBy } from "../analysis/groups.js";
import { itemKey, type PlacementItem } from "../model/placement.js";
import type { CheckResult, PropertyResult } from "./check.js";
import type { Place, Story } from "./story.js";

export interface RepairItem {
  readonly item: PlacementItem;
  readonly from: string;
  readonly to: string;
  readonly place?: Place;
  /** Whether it belongs to the placement that the repair started from. */
  readonly given: boolean;
  /** Where places in the code are counted: the number of its place, from 1. */
  readonly group?: number;
  /** On request, unless a limit was reached: whether a violation returns without it, and which. */
  readonly needed?: boolean;
  readonly without?: Story;
}

/** The added items, with those of one place in the code together. */
export function addedPlaces(items: readonly RepairItem[]): RepairItem[][] {
  const added = items.filter(({ given }) => !given);
  return [...groupBy(added, ({ item, group }) => group ?? itemKey(item)).values()];
}

export function withoutReason<Item extends Pick<RepairItem, "needed" | "without">>(item: Item): Item {
  return { ...item, needed: undefined, without: undefined };
}

/** Why there is no repair. */
export interface Obstacle {
  /** The model is wrong even under `sc`; or no placement of `fences` helps; or none of the `choices` given does. */
  readonly reason: "sc" | "fences" | "choices";
  readonly property: string;
  readonly violation: Story;
  /** Whether the violation is there for buffers of any length. */
  readonly exact: boolean;
  /** The atomic writes that bear on it. */
  readonly suggestions: readonly PlacementItem[];
}

export interface RepairResult
  extends
    Pick<PropertyResult, "proof" | "advice" | "wholeUnits">,
    Pick<CheckResult, "memory" | "depth" | "limit" | "states" | "notes" | "engine"> {
  /** "inconclusive" with a `cost` still has a correct placement, which may not be the cheapest. */
  readonly verdict: "repaired" | "already-correct" | "unrepairable" | "inconclusive";
  /** With the items given at the start. If there is a `cost`, it has passed a full check at `depth`. */
  readonly placement: readonly PlacementItem[];
  /** Whether it is proved that nothing cheaper is correct. */
  readonly minimum: boolean;
  /** Whether the verdict stands for buffers of any length. */
  readonly exact: boolean;
  /** How many placements were searched. */
  readonly iterations: number;
  /** Of the items that were added. */
  readonly cost?: number;
  /** No repair costs less, for buffers of any length. */
  readonly lowerBound?: number;
  /** Says so if something cheaper was ruled out only by runs that hardware might not show. */
  readonly caveat?: string;
  readonly strategy: "minimum" | "hazard";
  readonly properties: readonly string[];
  /** What the liveness properties assume, if there are any. */
  readonly fairness?: string;
  /** The time within which stores were taken to reach memory. */
  readonly flushWithin?: number;
  /** One for each item of `placement`. */
  readonly items: readonly RepairItem[];
  /** On request: every cheapest placement, or with a `limit` those found so far. */
  readonly placements?: readonly (readonly PlacementItem[])[];
  readonly obstacle?: Obstacle;
}
