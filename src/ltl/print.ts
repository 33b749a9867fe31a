import type { Expr } from "../model/expression.js";
import type { Model } from "../model/model.js";
import { freshNames } from "../model/names.js";
import { printExpression } from "../syntax/print.js";
import type { Formula, InfixOperator, PrefixOperator } from "./formula.js";

const PREFIX: Readonly<Record<PrefixOperator, string>> = { not: "!", X: "X ", F: "F ", G: "G " };
const INFIX: Partial<Record<InfixOperator, string>> = { and: "&&", or: "||", imply: "->", iff: "<->", xor: "^" };

/**
 * A .ltl file for the formulas. DiVinE substitutes definitions as text, into the model too, so each one is bracketed and
 * has a name that the model does not use.
 */
export function printLtlFile(formulas: readonly Formula[], model: Model): string {
  const fresh = freshNames(model);
  const names = new Map<string, string>();
  const nameOf = (expr: Expr): string => {
    const text = printExpression(expr);
    if (!names.has(text)) names.set(text, fresh(`atom_${names.size + 1}`));
    return names.get(text)!;
  };
  const properties = formulas.map((formula) => `#property ${printFormula(formula, nameOf)}`);
  const definitions = Array.from(names, ([text, name]) => `#define ${name} (${text})`);
  return [...definitions, "", ...properties, ""].join("\n");
}

/** With brackets wherever two grammars could differ. */
export function printFormula(formula: Formula, printAtom: (expr: Expr) => string): string {
  const operand = (inner: Formula): string =>
    inner.kind === "infix" ? `(${printFormula(inner, printAtom)})` : printFormula(inner, printAtom);
  if (formula.kind === "atom") return printAtom(formula.expr);
  if (formula.kind === "prefix") return PREFIX[formula.operator] + operand(formula.operand);
  const { left, operator, right } = formula;
  const chained = operator === "and" && left.kind === "infix" && left.operator === "and";
  return `${chained ? printFormula(left, printAtom) : operand(left)} ${INFIX[operator] ?? operator} ${operand(right)}`;
}
