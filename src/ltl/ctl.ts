import { not } from "../model/build.js";
import type { Expr } from "../model/expression.js";
import type { Position } from "../model/source.js";

/** A formula of CTL in existential form. Build one with `negation`: a `not` then stands only before EX, EG and EU. */
export type Ctl =
  | { readonly kind: "atom"; readonly expr: Expr }
  | { readonly kind: "not" | "EX" | "EG"; readonly operand: Ctl }
  | { readonly kind: "and" | "or" | "EU"; readonly left: Ctl; readonly right: Ctl };

export interface NamedCtl {
  /** As the user wrote it. */
  readonly text: string;
  readonly formula: Ctl;
  readonly position: Position;
}

/** Equivalences and untils mention their operands twice. Sharing keeps the result linear. */
const negations = new WeakMap<Ctl, Ctl>();

export function negation(formula: Ctl): Ctl {
  let result = negations.get(formula);
  if (!result) {
    negations.set(formula, (result = negate(formula)));
    negations.set(result, formula);
  }
  return result;
}

function negate(formula: Ctl): Ctl {
  if (formula.kind === "atom") return { kind: "atom", expr: not(formula.expr) };
  if (formula.kind === "not") return formula.operand;
  if (formula.kind !== "and" && formula.kind !== "or") return { kind: "not", operand: formula };
  return { kind: formula.kind === "and" ? "or" : "and", left: negation(formula.left), right: negation(formula.right) };
}

/** Every node, once. */
export function parts(formula: Ctl): Ctl[] {
  const seen = new Set([formula]);
  for (const part of seen) {
    if ("operand" in part) seen.add(part.operand);
    if ("left" in part) seen.add(part.left).add(part.right);
  }
  return [...seen];
}

export function conditionsOf(formula: Ctl): Expr[] {
  return parts(formula).flatMap((part) => (part.kind === "atom" ? [part.expr] : []));
}

export function mentions(formula: Ctl, kind: Ctl["kind"]): boolean {
  return parts(formula).some((part) => part.kind === kind);
}
