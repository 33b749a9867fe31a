import type { Location } from "../../src/analysis/location.js";
import { type Keep, partialOrderObstacle, refuseUnsound } from "../../src/analysis/order/keep.js";
import { observedLocations } from "../../src/analysis/visibility.js";
import type { Expr } from "../../src/model/expression.js";
import type { Model } from "../../src/model/model.js";
import { printExpression } from "../../src/syntax/print.js";
import type { Buffered, Queue } from "../store-buffers/insert.js";
import { resetDead } from "./dead.js";
import { slice } from "./slice.js";
import { staleResets } from "./stale.js";
import { type PartialOrder, reducePartialOrder } from "./static.js";

export type Reduction = "slice" | "dead" | "static" | "lssa" | "stale";

/** What each pass that ran did. */
export interface Explanation {
  readonly sliced?: readonly string[];
  readonly dead?: readonly string[];
  readonly stale?: readonly string[];
  readonly order?: PartialOrder;
}

/** What `auto` stands for. */
export function soundReductions(model: Model, keep: Keep): Reduction[] {
  return partialOrderObstacle(model, keep) ? ["slice", "dead", "stale"] : ["slice", "dead", "static", "stale"];
}

/**
 * Applies the named reductions, always in the order slice, dead, static, stale; lssa refines static. The result has
 * the declarations and the transitions of `buffered.model`, and each of its runs is, origin for origin, a run of that model.
 */
export function reduce(
  buffered: Buffered,
  names: readonly Reduction[],
  keep: Keep,
): { model: Model; explanation: Explanation } {
  const applied = [...(hasPrivate(buffered) ? ["private"] : []), ...names];
  if (applied.length === 0) return { model: buffered.model, explanation: {} };
  if (names.includes("static")) refuseUnsound("static", buffered.model, keep);
  const needed = (model: Model): Set<Location> =>
    observedLocations(model, [...keep.observed, ...buffered.queues.flatMap(watched)]);
  let { model } = buffered;
  const sliced = names.includes("slice") ? slice(model, needed(model)) : undefined;
  model = sliced?.model ?? model;
  const dead = names.includes("dead") ? resetDead(model, needed(model)) : undefined;
  model = dead?.model ?? model;
  const unordered = model;
  const ordered = names.includes("static")
    ? reducePartialOrder(model, buffered, keep, names.includes("lssa") && !buffered.options.summary)
    : undefined;
  model = ordered?.model ?? model;
  const stale = names.includes("stale") ? staleResets(unordered, buffered, needed(unordered)) : undefined;
  model = stale?.addTo(model) ?? model;
  return {
    model: { ...model, notes: [...model.notes, ...notes(model, applied, keep)] },
    explanation: { sliced: sliced?.affected, dead: dead?.affected, stale: stale?.affected, order: ordered?.order },
  };
}

/** What fairness will read of a queue. */
function watched({ empty, duties = [] }: Queue): Expr[] {
  return [empty, ...duties.map(({ states }) => states)];
}

function hasPrivate({ options: { memory, unbuffered, summary } }: Buffered): boolean {
  return memory !== "sc" && !!(unbuffered?.size || summary?.terse?.size);
}

function notes(model: Model, names: readonly string[], { observed, temporal, deadlock }: Keep): string[] {
  const partialOrder = names.includes("static");
  const conditions = [...new Set(observed.map((expr) => printExpression(expr)))].join("; ");
  const properties = temporal ? `LTL formulas${partialOrder ? " without X" : ""}` : "invariants";
  const kept = [
    ...(deadlock || temporal || !partialOrder ? ["whether it can deadlock"] : []),
    "whether it can meet a run-time error",
    ...(model.processes.some(({ assertions }) => assertions.length > 0) ? ["the verdicts of its assertions"] : []),
    ...(model.property ? ["the verdict of its property process"] : []),
    ...(conditions ? [`the verdicts of ${properties} over: ${conditions}`] : []),
  ];
  return [`Reduced by ${names.join(", ")}. This model keeps only:`, ...kept.map((line) => `- ${line}`)];
}
