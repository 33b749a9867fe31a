// A pass that puts a large condition before every guard would make the analysis of its result quadratic. It can vouch
// for the condition instead.
import type { Expr } from "../model/expression.js";
import type { Slots } from "../model/slots.js";
import { subexpressions } from "../model/traverse.js";
import { channelEnds, controlLocation, elementsNamed, type Location } from "./location.js";

interface Summary {
  readonly whole: Expr;
  readonly reads: WeakMap<Slots, readonly Location[]>;
}

const summaries = new WeakMap<Expr, Summary>();

/** Promises that the conditions, which must be new nodes, never fail where they stand, and that they read only what `whole` mentions. */
export function declareOpaque(conditions: Iterable<Expr>, whole: Expr): void {
  const summary = { whole, reads: new WeakMap() };
  for (const condition of conditions) summaries.set(condition, summary);
}

/** What the condition may read, if it was declared opaque. */
export function opaqueReads(condition: Expr, slots: Slots): readonly Location[] | undefined {
  const summary = summaries.get(condition);
  if (summary && !summary.reads.has(slots)) summary.reads.set(slots, mentionedIn(summary.whole, slots));
  return summary?.reads.get(slots);
}

/** All that an expression may read, by its text alone. */
export function mentionedIn(expr: Expr, slots: Slots): Location[] {
  return [...new Set(subexpressions(expr).flatMap((node) => mentioned(node, slots)))];
}

function mentioned(node: Expr, slots: Slots): Location[] {
  if (node.kind === "state") return [controlLocation(slots, node.process, node.state)];
  if (node.kind === "length") return channelEnds(slots, node.channel);
  if (node.kind !== "variable") return [];
  const { first, length } = elementsNamed(slots, node);
  return Array.from({ length }, (_, element) => first + element);
}
