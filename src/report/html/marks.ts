import { groupBy } from "../../analysis/groups.js";
import type { Model } from "../../model/model.js";
import { distinct, itemKey, type PlacementItem, userTransitions } from "../../model/placement.js";
import { locate } from "../../model/source.js";
import type { Mark } from "./content.js";

/** Each item at the first line of its transition. */
export function marksOf({ processes }: Model, placement: readonly PlacementItem[]): Mark[] {
  const placed = groupBy(distinct(placement), ({ process, transition }) => `${process}:${transition}`);
  return processes
    .flatMap((process) => [...userTransitions(process).values()])
    .flatMap(({ origin, position }) => {
      if (origin.kind !== "user" || !position) return [];
      const items = placed.get(`${origin.process}:${origin.transition}`) ?? [];
      return items.map((item) => ({ line: locate(position).line, text: itemKey(item) }));
    });
}
