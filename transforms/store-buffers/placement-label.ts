import type { Transition } from "../../src/model/model.js";
import { itemKey, places, sitesOn, KINDS } from "../../src/model/placement.js";
import { orderingText } from "../../src/syntax/print-annotations.js";
import type { Buffered } from "./insert.js";

/**
 * Says what the placement and the annotations put on a transition, such as `fence, atomic x`. Annotations that it still
 * bears are said only `inFull`.
 */
export function placementLabel(
  { source, options }: Buffered,
  inFull: boolean,
): (transition: Transition) => string | undefined {
  const placed = new Set(options.placement?.map(itemKey));
  const sources = new Map(source.processes.flatMap(({ transitions }) => transitions.map((one) => [one.origin, one])));
  return ({ origin, orderings }) => {
    const original = sources.get(origin);
    if (!original) return undefined;
    const items = sitesOn(source, original, KINDS).filter(
      (item) => placed.has(itemKey(item)) && !places(original, item),
    );
    const annotations = orderings && !inFull ? [] : (original.orderings ?? []);
    return (
      [...annotations, ...items.map((item) => ({ ...item, part: undefined }))].map(orderingText).join(", ") || undefined
    );
  };
}
