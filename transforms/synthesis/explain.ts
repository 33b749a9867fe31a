/** Says where each item of a repair is and why it is there, or why there is no repair. */
import type { Model } from "../../src/model/model.js";
import { distinct, itemKey, sites, userTransitions } from "../../src/model/placement.js";
import { slotsOf } from "../../src/model/slots.js";
import type { Obstacle, RepairItem } from "../../src/results/repair.js";
import type { Story } from "../../src/results/story.js";
import { narrate, placeOf } from "../store-buffers/narrate.js";
import type { Verification } from "../verification.js";
import type { Menu, Selection } from "./choices.js";
import { hazardIntervals } from "./intervals.js";
import type { Rounds } from "./rounds.js";

/** The whole placement, in source order. `grouped` numbers the choices that its items come from. */
export function describeItems(model: Model, menu: Menu, selection: Selection, grouped: boolean): RepairItem[] {
  const groups = new Map(
    selection.flatMap((choice, i) => menu.choices[choice].items.map((item) => [itemKey(item), i + 1])),
  );
  const [placed, given] = [menu.placement(selection), menu.given].map((items) => new Set(items.map(itemKey)));
  return sites(model, ["fence", "sfence", "atomic"])
    .filter((item) => placed.has(itemKey(item)))
    .map((item) => {
      const { from, to, position } = userTransitions(slotsOf(model).process(item.process).process).get(
        item.transition,
      )!;
      const group = grouped && !given.has(itemKey(item)) ? { group: groups.get(itemKey(item)) } : {};
      return { item, from, to, place: placeOf(position), given: given.has(itemKey(item)), ...group };
    });
}

/** Checks the placement without each added choice in turn. */
export async function explainItems(
  items: readonly RepairItem[],
  selection: Selection,
  { menu, verify }: Rounds,
): Promise<RepairItem[]> {
  const reasons = new Map<string, Pick<RepairItem, "needed" | "without">>();
  for (const choice of selection) {
    const placement = menu.placement(selection.filter((other) => other !== choice));
    const { failure } = await verify(placement, { counterexamples: 1 });
    if (failure?.verdict === "inconclusive") continue;
    const reason = { needed: failure !== undefined, without: failure && storyOf(failure) };
    for (const item of menu.choices[choice].items) reasons.set(itemKey(item), reason);
  }
  return items.map((one) => (one.given ? one : { ...one, ...reasons.get(itemKey(one.item)) }));
}

export function obstacleOf(reason: Obstacle["reason"], verification: Verification): Obstacle {
  const violation = storyOf(verification);
  const intervals = hazardIntervals(violation, new Set());
  const seen = intervals.filter(({ inconsistent }) => inconsistent > 0);
  const writes = (seen.length > 0 ? seen : intervals).map(
    ({ store: { process, transition, variable } }) => ({ kind: "atomic", process, transition, variable }) as const,
  );
  return {
    reason,
    property: verification.obligation.name,
    exact: !verification.doubt,
    violation,
    suggestions: distinct(writes),
  };
}

function storyOf({ buffered, counterexamples }: Verification): Story {
  return narrate(buffered, counterexamples[0]);
}
