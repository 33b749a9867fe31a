import { changingSlots } from "../../../src/engines/symbolic/encoding/layout.js";
import type { Model } from "../../../src/model/model.js";
import { Dice } from "../../support/random-model.js";

/** Mostly a random order of the slots, and often operations that are cut short and collect garbage at every chance. */
export function anyOptions(model: Model, tape: ArrayLike<number>) {
  const dice = new Dice(tape);
  const keyed = changingSlots(model).map((slot) => ({ slot, key: dice.below(1000) }));
  const order = keyed.sort((a, b) => a.key - b.key).map(({ slot }) => slot);
  return {
    orders: order.length > 0 && dice.chance(0.8) ? [order] : undefined,
    collectAt: dice.chance(0.5) ? 1 : undefined,
  };
}
