// The condition of a candidate is put together from guards, and so tests the same variables again and again. Going
// through the few values of such a variable often gives a much shorter one, or shows that it always or never holds.
import { groupBy } from "../../src/analysis/groups.js";
import { isAmong, specialiseExpr, valuesIn } from "../../src/analysis/specialise.js";
import type { Interval } from "../../src/model/arithmetic.js";
import { all, any, FALSE, TRUE } from "../../src/model/build.js";
import type { Expr, VariableRef } from "../../src/model/expression.js";
import { canFail } from "../../src/model/failure.js";
import type { Slots } from "../../src/model/slots.js";
import { children, conjuncts, subexpressions } from "../../src/model/traverse.js";

/** Nodes of a condition that is tried, and valuations that are tried on it. */
const MOST = { nodes: 150, valuations: 48 };

/** Where each variable is within its range and the condition does not fail, the result has its truth and does not fail. */
export function shorten(
  condition: Expr,
  rangeOf: (variable: VariableRef) => Interval,
  slots: Slots,
  valuations = MOST.valuations,
): Expr {
  if (condition.kind === "literal") return condition.value ? TRUE : FALSE;
  if (sizeOf(condition) > MOST.nodes) return condition;
  const whole = all(Array.from(groupBy(conjuncts(condition), textOf).values(), ([first]) => first));
  const repeated = [
    ...groupBy(
      subexpressions(whole).filter((node) => isOneSlot(node, slots)),
      textOf,
    ).values(),
  ]
    .filter((uses) => uses.length > 1)
    .sort((a, b) => b.length - a.length)
    .map(([variable]) => ({ variable, range: rangeOf(variable) }))
    .find(({ range }) => range.max - range.min < valuations);
  if (!repeated) return whole;
  const { variable, range } = repeated;
  const values = valuesIn(range);
  const rest = (value: number): Expr =>
    shorten(specialiseExpr(whole, variable, value, slots), rangeOf, slots, Math.floor(valuations / values.length));
  const cases = values.map((value) => ({ value, rest: rest(value) })).filter(({ rest }) => rest !== FALSE);
  const options = Array.from(groupBy(cases, ({ rest }) => textOf(rest)).values(), (alike) => {
    const some = alike.map(({ value }) => value);
    return all([isAmong(variable, some, range), alike[0].rest]);
  });
  return sizeOf(any(options)) < sizeOf(whole) ? any(options) : whole;
}

function isOneSlot(node: Expr, slots: Slots): node is VariableRef {
  return node.kind === "variable" && (node.index?.kind ?? "literal") === "literal" && !canFail(node, slots);
}

function sizeOf(expr: Expr): number {
  return subexpressions(expr).length;
}

/** Equal only for equal expressions. */
function textOf(expr: Expr): string {
  if (expr.kind === "literal") return `${expr.value}`;
  if (expr.kind === "state") return `${expr.process}.${expr.state}`;
  if (expr.kind === "length") return `#${expr.channel}`;
  const operands = children(expr).map(textOf).join();
  if (expr.kind === "variable") return `${expr.process ?? ""}->${expr.name}[${operands}]`;
  return `${expr.kind === "conditional" ? "?" : expr.operator}(${operands})`;
}
