import { binary, not } from "../model/build.js";
import type { Expr } from "../model/expression.js";
import type { Position } from "../model/source.js";

/** Build one with `atom`, `prefix` and `infix`: a part without a temporal operator is then a single atom. */
export type Formula =
  | { readonly kind: "atom"; readonly expr: Expr }
  | { readonly kind: "prefix"; readonly operator: PrefixOperator; readonly operand: Formula }
  | { readonly kind: "infix"; readonly operator: InfixOperator; readonly left: Formula; readonly right: Formula };

export type PrefixOperator = "not" | "X" | "F" | "G";
export type InfixOperator = "and" | "or" | "imply" | "iff" | "xor" | "U" | "W" | "R";

export interface NamedFormula {
  /** As the user wrote it. */
  readonly text: string;
  readonly formula: Formula;
  readonly position: Position;
}

export function atom(expr: Expr): Formula {
  return { kind: "atom", expr };
}

export function prefix(operator: PrefixOperator, operand: Formula): Formula {
  return operator === "not" && operand.kind === "atom"
    ? atom(not(operand.expr))
    : { kind: "prefix", operator, operand };
}

/** Joining atoms in DVE keeps its order of evaluation, on which `i < 2 && a[i] == 0` depends. */
export function infix(left: Formula, operator: InfixOperator, right: Formula): Formula {
  if (left.kind !== "atom" || right.kind !== "atom" || operator === "U" || operator === "W" || operator === "R") {
    return { kind: "infix", operator, left, right };
  }
  if (operator !== "iff" && operator !== "xor") return atom(binary(left.expr, operator, right.expr));
  return atom(binary(not(left.expr), operator === "iff" ? "==" : "!=", not(right.expr)));
}

/** Every node, parents first. */
function subformulas(formula: Formula, into: Formula[] = []): Formula[] {
  into.push(formula);
  if (formula.kind === "prefix") subformulas(formula.operand, into);
  if (formula.kind === "infix") subformulas(formula.right, subformulas(formula.left, into));
  return into;
}

/** What the formula observes, from left to right. */
export function atoms(formula: Formula): Expr[] {
  return subformulas(formula).flatMap((node) => (node.kind === "atom" ? [node.expr] : []));
}

export function hasNext(formula: Formula): boolean {
  return subformulas(formula).some((node) => node.kind === "prefix" && node.operator === "X");
}
