import { binary, literal, not } from "../../model/build.js";
import type { BinaryOperator, Conditional, Expr, VariableRef } from "../../model/expression.js";
import type { Model } from "../../model/model.js";
import { allProcesses, rewrite } from "../../model/traverse.js";
import { isConnective } from "../operators.js";
import { transitionsOf, variableKey } from "./map-model.js";

/** Whether a variable is always 0 or 1. */
type IsFlag = (variable: VariableRef) => boolean;

const NO_FLAGS: IsFlag = () => false;

const OPPOSITE: Partial<Record<BinaryOperator, BinaryOperator>> = {
  "==": "!=",
  "!=": "==",
  "<": ">=",
  ">=": "<",
  ">": "<=",
  "<=": ">",
};

/** Turns conditionals into arithmetic. */
export function lowerConditionals(expr: Expr, isFlag = NO_FLAGS): Expr {
  return rewrite(expr, (node) => (node.kind === "conditional" ? select(node, isFlag) : node));
}

/** `t * a + (1 - t) * b`. It names each branch once, so that nested conditionals stay linear. */
function select({ test, whenTrue, whenFalse }: Conditional, isFlag: IsFlag): Expr {
  const bit = isBit(test, isFlag) ? test : binary(test, "!=", literal(0));
  if (isLiteral(whenFalse, 0)) return times(bit, whenTrue);
  const otherwise = times(complement(bit), whenFalse);
  return isLiteral(whenTrue, 0) ? otherwise : binary(times(bit, whenTrue), "+", otherwise);
}

function times(bit: Expr, value: Expr): Expr {
  return isLiteral(value, 1) ? bit : binary(bit, "*", value);
}

function complement(bit: Expr): Expr {
  if (bit.kind === "variable") return binary(literal(1), "-", bit);
  const opposite = bit.kind === "binary" && OPPOSITE[bit.operator];
  return opposite ? { ...bit, operator: opposite } : not(bit);
}

function isLiteral(expr: Expr, value: number): boolean {
  return expr.kind === "literal" && expr.value === value;
}

function isBit(expr: Expr, isFlag: IsFlag): boolean {
  switch (expr.kind) {
    case "variable":
      return isFlag(expr);
    case "unary":
      return expr.operator === "not";
    case "binary":
      return expr.operator in OPPOSITE || isConnective(expr.operator);
    case "conditional":
      return isBit(expr.whenTrue, isFlag) && isBit(expr.whenFalse, isFlag);
    default:
      return expr.kind === "state" || isLiteral(expr, 0) || isLiteral(expr, 1);
  }
}

/** Flags start as 0 or 1, receive nothing, and are assigned only truth values or their own elements. */
export function flagsOf(model: Model): IsFlag {
  const wide = new Set<string>();
  for (const { name: process, variables } of [{ ...model, name: undefined }, ...allProcesses(model)]) {
    for (const { name, initial } of variables) {
      if (initial.some((value) => value !== 0 && value !== 1)) wide.add(variableKey({ process, name }));
    }
  }
  for (const { sync, effect } of transitionsOf(model)) {
    if (sync?.kind === "receive") for (const target of sync.targets) wide.add(variableKey(target));
    for (const { target, value } of effect) {
      const key = variableKey(target);
      if (!isBit(value, (read) => variableKey(read) === key)) wide.add(key);
    }
  }
  return (variable) => !wide.has(variableKey(variable));
}
