import { groupBy } from "../../src/analysis/groups.js";
import type { Transition } from "../../src/model/model.js";
import type { Placement } from "../../src/model/placement.js";

/** Says what a placement puts on a transition, such as `fence, atomic x`. */
export function placementLabel(placement: Placement): (transition: Transition) => string | undefined {
  const byTransition = groupBy(placement, ({ process, transition }) => `${process}:${transition}`);
  return ({ origin }) =>
    origin.kind === "user"
      ? byTransition
          .get(`${origin.process}:${origin.transition}`)
          ?.map((item) => (item.kind === "atomic" ? `atomic ${item.variable}` : item.kind))
          .join(", ")
      : undefined;
}
