// The operators that DiVinE gets wrong. Its interpreter aborts on `^`, dies on a remainder by zero, and takes a negative
// right operand of a connective as false. Its compiler cannot write `imply`, and leaves long shifts to C.
import { binary, literal, not } from "../../model/build.js";
import type { Binary, Expr } from "../../model/expression.js";
import type { Model } from "../../model/model.js";
import { mapChildren, subexpressions } from "../../model/traverse.js";
import { mapModelExpressions } from "./map-model.js";
import { BIT, Values } from "./values.js";

const SHIFTS = { min: 0, max: 31 };
/** Without `^` or `%`, each operand is written twice, so nesting them doubles the text. A larger one stays as it is. */
const MOST_REPEATED_NODES = 20_000;

export function lowerOperators(model: Model): Model {
  const values = new Values(model);
  const lowered = (expr: Expr): Expr => {
    if (isXor(expr)) return parity(xorOperands(expr).map(lowered), values);
    const node = mapChildren(expr, lowered);
    return node.kind === "binary" ? lowerBinary(node, values) : node;
  };
  return mapModelExpressions(model, lowered);
}

/** Whether the node is one on which DiVinE's interpreter may die. */
export function isFatal(node: Expr, values: Values): node is Binary {
  return isXor(node) || (node.kind === "binary" && node.operator === "%" && values.mayBeZero(node.right));
}

function lowerBinary(node: Binary, values: Values): Expr {
  const { operator, left, right } = node;
  switch (operator) {
    case "imply":
      return lowerBinary({ ...node, operator: "or", left: not(left) }, values);
    case "and":
    case "or":
      return values.range(right).min >= 0 ? node : { ...node, right: binary(right, "!=", literal(0)) };
    case "<<":
    case ">>":
      return values.within(right, SHIFTS) ? node : { ...node, right: binary(right, "&", literal(SHIFTS.max)) };
    case "%":
      if (!values.mayBeZero(right) || isLarge(node)) return node;
      return binary(left, "-", binary(binary(left, "/", right), "*", right));
    default:
      return node;
  }
}

function isXor(expr: Expr): expr is Binary & { operator: "^" } {
  return expr.kind === "binary" && expr.operator === "^";
}

function xorOperands(expr: Expr): Expr[] {
  return isXor(expr) ? [...xorOperands(expr.left), ...xorOperands(expr.right)] : [expr];
}

/** Halving a chain keeps the text quadratic in its length. */
function parity(operands: readonly Expr[], values: Values): Expr {
  if (operands.length === 1) return operands[0];
  const half = operands.length >> 1;
  const [left, right] = [operands.slice(0, half), operands.slice(half)].map((some) => parity(some, values));
  if (values.within(left, BIT) && values.within(right, BIT)) return binary(left, "!=", right);
  const xor = binary(left, "^", right);
  return isLarge(xor) ? xor : binary(binary(left, "|", right), "-", binary(left, "&", right));
}

function isLarge(expr: Expr): boolean {
  return subexpressions(expr).length > MOST_REPEATED_NODES;
}
