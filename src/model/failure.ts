import { all, any, binary, literal, not, TRUE } from "./build.js";
import type { Binary, Expr, VariableRef } from "./expression.js";
import type { Slots } from "./slots.js";
import { children } from "./traverse.js";

/** True exactly where the expression meets no bad index and no division by zero. It never fails itself. */
export function succeeds(expr: Expr, slots: Slots): Expr {
  if (expr.kind === "binary" && ["and", "or", "imply"].includes(expr.operator)) return chainSucceeds(expr, TRUE, slots);
  const conditions = children(expr).map((child) => succeeds(child, slots));
  if (expr.kind === "variable") conditions.push(inBounds(expr, slots));
  if (expr.kind === "binary" && (expr.operator === "/" || expr.operator === "%")) conditions.push(expr.right);
  return all(conditions);
}

/** Where a condition is false or fails. It never fails itself. */
export function isBroken(condition: Expr, slots: Slots): Expr {
  return any([not(succeeds(condition, slots)), not(condition)]);
}

/** Whether `succeeds` has anything to test. */
export function canFail(expr: Expr, slots: Slots): boolean {
  return succeeds(expr, slots) !== TRUE;
}

/** `rest` must hold if the chain does not decide early. Folding from the right keeps the result linear in its length. */
function chainSucceeds({ operator, left, right }: Binary, rest: Expr, slots: Slots): Expr {
  const then = (operand: Expr, next: Expr): Expr => {
    const decides = operator === "or" ? operand : not(operand);
    return all([succeeds(operand, slots), next === TRUE ? TRUE : any([decides, next])]);
  };
  const tail = then(right, rest);
  const continues = operator !== "imply" && left.kind === "binary" && left.operator === operator;
  return continues ? chainSucceeds(left, tail, slots) : then(left, tail);
}

function inBounds(reference: VariableRef, slots: Slots): Expr {
  const { index } = reference;
  if (!index) return TRUE;
  const { length } = slots.variable(reference).variable.initial;
  if (index.kind === "literal") return literal(Number(index.value >= 0 && index.value < length));
  const unsigned = index.kind === "variable" && slots.variable(index).variable.type === "byte";
  return all([unsigned ? TRUE : binary(index, ">=", literal(0)), binary(index, "<", literal(length))]);
}
