import { groupBy } from "../../analysis/groups.js";
import type { Model } from "../../model/model.js";
import { locate } from "../../model/source.js";
import type { PlacedItem } from "../../results/repair.js";
import { itemText } from "../repair-listing.js";
import type { Mark } from "./content.js";

/** Each item at the first line of its transition. */
export function marksOf({ processes }: Model, placement: readonly PlacedItem[]): Mark[] {
  const placed = groupBy(placement, ({ process, transition }) => `${process}:${transition}`);
  return processes
    .flatMap(({ transitions }) => transitions)
    .flatMap(({ origin, position }) => {
      if (origin.kind !== "user" || !position) return [];
      const items = placed.get(`${origin.process}:${origin.transition}`) ?? [];
      return items.map((item) => ({ line: locate(position).line, text: itemText(item) }));
    });
}
