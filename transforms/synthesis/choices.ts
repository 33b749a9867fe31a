import { error, InputError } from "../../src/model/diagnostic.js";
import type { Model } from "../../src/model/model.js";
import {
  annotatedItems,
  distinct,
  itemKey,
  KINDS,
  type Placement,
  type PlacementItem,
  sites,
} from "../../src/model/placement.js";
import { grouped } from "../../src/results/wording.js";
import { codePlaces } from "./code-places.js";

/** Items that a repair takes together or not at all. */
export interface Choice {
  readonly items: Placement;
  readonly cost: number;
}

/** Indices of choices, in ascending order. */
export type Selection = readonly number[];

type Kind = PlacementItem["kind"];

/** `both` stands for atomic writes and fences. */
type Using = Kind | "both" | readonly Kind[];

export function kindsOf(using: Using = "atomic"): Kind[] {
  const wanted = using === "both" ? ["fence", "atomic"] : [using].flat();
  return KINDS.filter((kind) => wanted.includes(kind));
}

export interface ChoiceOptions {
  readonly using?: Using;
  /** Whether an item is one on a step, or one in the code. */
  readonly count?: "step" | "code";
  /** Whole numbers from 1 to a million. Each is 1 by default. */
  readonly costs?: Readonly<Partial<Record<Kind, number>>>;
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
    const offered = options.choices ?? candidates(model, options);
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
function candidates(model: Model, { using, count, costs }: ChoiceOptions): Choice[] {
  const writers = new Set(sites(model, ["atomic"]).map(({ process }) => process));
  const kinds = kindsOf(using);
  return (count === "code" ? codePlaces(model, kinds) : sites(model, kinds).map((item) => [item]))
    .filter((items) => items.some(({ process }) => writers.has(process)))
    .map((items) => ({ items, cost: costs?.[items[0].kind] ?? 1 }));
}
