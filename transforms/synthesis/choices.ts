import { error, InputError } from "../../src/model/diagnostic.js";
import type { Model } from "../../src/model/model.js";
import { annotatedItems, distinct, itemKey, type Placement, sites } from "../../src/model/placement.js";
import { grouped } from "../../src/results/wording.js";

/** Items that a repair takes together or not at all. */
export interface Choice {
  readonly items: Placement;
  readonly cost: number;
}

/** Indices of choices, in ascending order. */
export type Selection = readonly number[];

export interface ChoiceOptions {
  readonly using?: "atomic" | "fence" | "both";
  /** Whole numbers from 1 to a million. Each is 1 by default. */
  readonly costs?: { readonly atomic?: number; readonly fence?: number };
  /** Replaces the candidates that `using` and `costs` describe. */
  readonly choices?: readonly Choice[];
  /** The starting point. It is kept, and costs nothing. */
  readonly placement?: Placement;
}

/** Sums of costs have to be exact. */
const GREATEST_COST = 1_000_000;

/** What a repair may add to the placement that it starts from. */
export class Menu {
  readonly given: Placement;
  readonly choices: readonly Choice[];

  constructor(model: Model, options: ChoiceOptions) {
    this.given = distinct([...annotatedItems(model), ...(options.placement ?? [])]);
    const placed = new Set(this.given.map(itemKey));
    const offered = options.choices ?? singleItems(model, options);
    this.choices = offered.filter(({ items }) => items.some((item) => !placed.has(itemKey(item))));
    if (this.choices.some(({ cost }) => !Number.isInteger(cost) || cost < 1 || cost > GREATEST_COST)) {
      throw new InputError(error("bad-cost", `a cost must be a whole number from 1 to ${grouped(GREATEST_COST)}`));
    }
  }

  get everything(): Selection {
    return [...this.choices.keys()];
  }

  placement(selection: Selection): Placement {
    return distinct([...this.given, ...selection.flatMap((choice) => this.choices[choice].items)]);
  }

  cost(selection: Selection): number {
    return selection.reduce((sum, choice) => sum + this.choices[choice].cost, 0);
  }
}

export function union(...selections: Selection[]): Selection {
  return [...new Set(selections.flat())].sort((a, b) => a - b);
}

/** A fence does nothing in a process that writes no global. */
function singleItems(model: Model, { using = "atomic", costs }: ChoiceOptions): Choice[] {
  const writers = new Set(sites(model, ["atomic"]).map(({ process }) => process));
  return sites(model, using === "both" ? ["fence", "atomic"] : [using])
    .filter(({ process }) => writers.has(process))
    .map((item) => ({ items: [item], cost: costs?.[item.kind === "atomic" ? "atomic" : "fence"] ?? 1 }));
}
