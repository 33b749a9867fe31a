/** A buffer can have thousands of cells. Halving a long chain keeps it within the stack, and the parser's limits. */
import { all, conditional, FALSE } from "../../src/model/build.js";
import type { Expr } from "../../src/model/expression.js";
import { balancedAny } from "../../src/model/readiness.js";
import type { Hit } from "./buffer.js";

const LONGEST = 32;

export function allOf(conditions: readonly Expr[]): Expr {
  return all(conditions.length > LONGEST ? halves(conditions).map(allOf) : conditions);
}

/** The value of the first hit whose test holds. */
export function firstHit(hits: readonly Hit[], otherwise: Expr): Expr {
  if (hits.length <= LONGEST)
    return hits.reduceRight((rest, { test, value }) => conditional(test, value, rest), otherwise);
  const [front, back] = halves(hits);
  return conditional(balancedAny(front.map(({ test }) => test)), firstHit(front, FALSE), firstHit(back, otherwise));
}

function halves<T>(items: readonly T[]): T[][] {
  return [items.slice(0, items.length >> 1), items.slice(items.length >> 1)];
}
