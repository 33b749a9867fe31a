/** How finely a summary tells stores apart. Every choice is sound: it only decides which stores count as copies. */
import { liveSlots } from "../../../src/analysis/liveness.js";
import { binary, literal, localRef } from "../../../src/model/build.js";
import type { Expr } from "../../../src/model/expression.js";
import type { Model } from "../../../src/model/model.js";
import { slotsOf } from "../../../src/model/slots.js";
import type { Owner } from "../buffer.js";
import { bufferedWrites } from "../plan.js";
import { MAX_SLOTS } from "./queue.js";

/** What each level adds to location and value. Those above `LOCALS` merge no stores while the queue is short. */
export const Precision = { VALUES: 0, STATES: 1, LOCALS: 2, FINEST: 6 } as const;

const KEEP_PER_LEVEL = 3;
/** A sum of this many terms cannot overflow. */
const HASH = { terms: 16, mask: 1023, factor: 37 };

/** How many slots a queue fills before it merges stores that are not neighbours. */
export function keptApart(precision: number): number {
  return precision > Precision.LOCALS ? Math.min(KEEP_PER_LEVEL * (precision - 1) - 1, MAX_SLOTS - 1) : 0;
}

/** The tag of a store, by the target state of its transition. */
export function tagsOf(source: Model, { name, plans }: Owner, precision: number): Map<string, Expr> {
  const states = new Set(plans.flatMap((plan) => (bufferedWrites(plan).length > 0 ? plan.transition.to : [])));
  const slots = slotsOf(source);
  const live = precision >= Precision.LOCALS ? liveSlots(source, slots.process(name).process) : undefined;
  const localsAt = (state: string): Expr[] =>
    (live?.(state) ?? []).flatMap((index) => {
      const slot = slots.all[index];
      if (slot.kind !== "variable" || slot.process?.name !== name) return [];
      return localRef(name, slot.variable.name, slot.variable.array ? literal(slot.element) : undefined);
    });
  return new Map(
    Array.from(states, (state, number) => [state, hash(precision > Precision.VALUES ? number : 0, localsAt(state))]),
  );
}

function hash(start: number, terms: readonly Expr[]): Expr {
  let [sum, factor]: [Expr, number] = [literal(start & HASH.mask), 1];
  for (const term of terms.slice(0, HASH.terms)) {
    factor = (factor * HASH.factor) & HASH.mask;
    sum = binary(sum, "+", binary(term, "*", literal(factor)));
  }
  return terms.length > 0 ? binary(sum, "&", literal(HASH.mask)) : sum;
}
