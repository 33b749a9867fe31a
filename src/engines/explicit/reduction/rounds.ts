// Under-approximations after Brim, Černá, Moravec and Šimša. A round treats only the sensitive moves as visible, so it
// is small, and what it finds is real. Each round adds one, and only the last can show that there is nothing to find.

import type { Order } from "../../engine.js";
import type { MethodOptions } from "../../methods.js";
import type { SearchReduction } from "../session.js";
import { Plan } from "./plan.js";

/** The tables take long to build, and a sample needs them before the search does. */
const plans = new WeakMap<Order, Plan>();

export function reductionsFor(order: Order, options: MethodOptions = {}): Iterable<SearchReduction> {
  const plan = plans.get(order) ?? new Plan(order);
  plans.set(order, plan);
  if (options.underApproximate) return growing(plan, options);
  return [order.parallel ? plan.parallel() : plan.reduction(options.proviso)];
}

/** B asks only that a full expansion stays within reach, and makes up for that by breaking all cycles in the end. */
function* growing(plan: Plan, { underApproximate, proviso, seed = 1 }: MethodOptions): Generator<SearchReduction> {
  const { sticky } = plan;
  const weak = underApproximate === "B";
  const moves = [...shuffled(sticky.visible, seed), ...(weak ? shuffled(sticky.cycleBreakers(), seed) : [])];
  for (let size = 0; size <= moves.length; size++) {
    const sensitive = moves.slice(0, size);
    yield weak ? plan.withSticky(sensitive, "safe") : plan.reduction(proviso, sensitive);
  }
}

function shuffled(moves: readonly number[], seed: number): number[] {
  const rank = (move: number): number => {
    const mixed = Math.imul(move ^ Math.imul(seed, 0x9e3779b1), 0x85ebca6b);
    return Math.imul(mixed ^ (mixed >>> 15), 0xc2b2ae35);
  };
  return moves.toSorted((a, b) => rank(a) - rank(b));
}
