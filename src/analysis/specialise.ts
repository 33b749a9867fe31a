// What a transition comes to where one of its process's scalar locals has a known value.

import { BINARY, type Interval, UNARY } from "../model/arithmetic.js";
import { all, any, binary, FALSE, literal, TRUE } from "../model/build.js";
import type { Binary, Expr, VariableRef } from "../model/expression.js";
import { canFail } from "../model/failure.js";
import type { Process, Transition } from "../model/model.js";
import type { Slots } from "../model/slots.js";
import { expressions, mapChildren, mapExpressions, subexpressions } from "../model/traverse.js";

export interface Specialised {
  /** It does just what the original does, failures included. */
  readonly transition: Transition;
  /** What it leaves in the local, if that is known. The value may not fit its type. */
  readonly after?: number;
}

/** Whether the node names that scalar, or that element by the same number. */
export function isSame(node: Expr, { name, process, index }: VariableRef): boolean {
  if (node.kind !== "variable" || node.name !== name || node.process !== process) return false;
  return !index || (index.kind === "literal" && node.index?.kind === "literal" && node.index.value === index.value);
}

/** Expression nodes in a process that is copied for each value of a local. */
const MOST_NODES = 10_000;

/** Whether the process is small enough to be gone through many times. */
export function isModest({ transitions }: Process): boolean {
  let nodes = 0;
  return transitions.every((one) =>
    expressions(one).every((expr) => (nodes += subexpressions(expr).length) <= MOST_NODES),
  );
}

export function mentions(transition: Transition, local: VariableRef): boolean {
  return expressions(transition).some((expr) => subexpressions(expr).some((node) => isSame(node, local)));
}

/** Puts the value in place of the local, and computes what can then be computed. */
export function specialiseExpr(expr: Expr, local: VariableRef, value: number | undefined, slots: Slots): Expr {
  const put = (node: Expr): Expr =>
    value !== undefined && isSame(node, local) ? literal(value) : fold(mapChildren(node, put), slots);
  return put(expr);
}

export function specialise(
  transition: Transition,
  local: VariableRef,
  value: number | undefined,
  slots: Slots,
): Specialised {
  let known = value;
  const put = (expr: Expr): Expr => specialiseExpr(expr, local, known, slots);
  const { guard, sync } = mapExpressions({ ...transition, effect: [] }, put);
  if (sync?.kind === "receive" && sync.targets.some((target) => isSame(target, local))) known = undefined;
  const effect = transition.effect.map((step) => {
    const { target } = step;
    const result = { ...step, target: mapChildren(target, put) as VariableRef, value: put(step.value) };
    if (isSame(target, local)) known = byteIn(result.value);
    return result;
  });
  return { transition: { ...transition, guard, sync, effect }, after: known };
}

export function isNever({ guard }: Transition): boolean {
  return guard?.kind === "literal" && guard.value === 0;
}

export function valuesIn({ min, max }: Interval): number[] {
  return Array.from({ length: max - min + 1 }, (_, i) => min + i);
}

/** Whether a variable that lies within `range` has one of the values, which ascend. */
export function isAmong(variable: Expr, values: readonly number[], range: Interval): Expr {
  const firsts = values.filter((value, i) => values[i - 1] !== value - 1);
  const lasts = values.filter((value, i) => values[i + 1] !== value + 1);
  const within = (min: number, max: number): Expr => {
    if (min === max && range.min < range.max) return binary(variable, "==", literal(min));
    const above = min > range.min ? binary(variable, ">=", literal(min)) : TRUE;
    return all([above, max < range.max ? binary(variable, "<=", literal(max)) : TRUE]);
  };
  return any(firsts.map((first, i) => within(first, lasts[i])));
}

/** Such a value is stored as it is, whatever the type. */
function byteIn(expr: Expr): number | undefined {
  return expr.kind === "literal" && expr.value >= 0 && expr.value <= 255 ? expr.value : undefined;
}

/** Computes a node whose operands are folded already. What may fail stays. */
function fold(expr: Expr, slots: Slots): Expr {
  if (expr.kind === "unary" && expr.operand.kind === "literal") {
    return literal(UNARY[expr.operator](expr.operand.value));
  }
  if (expr.kind === "variable") {
    const { constant, initial } = slots.variable(expr).variable;
    const element = expr.index ? (expr.index.kind === "literal" ? expr.index.value : -1) : 0;
    return constant && element in initial ? literal(initial[element]) : expr;
  }
  if (expr.kind !== "binary") return expr;
  const { operator, left, right } = expr;
  if (operator === "and" || operator === "or" || operator === "imply") return connect(expr, slots);
  if (left.kind !== "literal" || right.kind !== "literal") return expr;
  return right.value === 0 && (operator === "/" || operator === "%")
    ? expr
    : literal(BINARY[operator](left.value, right.value));
}

function connect(expr: Binary, slots: Slots): Expr {
  const { operator, left, right } = expr;
  const decided = operator === "and" ? FALSE : TRUE;
  if (left.kind === "literal") return !left.value === (operator !== "or") ? decided : truthOf(right);
  if (right.kind !== "literal") return expr;
  if (!right.value === (operator === "and")) return canFail(left, slots) ? expr : decided;
  return operator === "imply" ? expr : truthOf(left);
}

const TESTS = new Set(["and", "or", "imply", "==", "!=", "<", "<=", ">", ">=", "not"]);

/** 1 where the expression is not 0. */
export function truthOf(expr: Expr): Expr {
  if (expr.kind === "literal") return expr.value ? TRUE : FALSE;
  return expr.kind === "state" || ("operator" in expr && TESTS.has(expr.operator)) ? expr : binary(expr, "!=", FALSE);
}
