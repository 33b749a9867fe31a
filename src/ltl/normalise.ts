import { all, not } from "../model/build.js";
import type { Expr } from "../model/expression.js";
import { type Alphabet, isDelicate } from "./alphabet.js";
import type { Formula } from "./formula.js";
import type { Term, Terms } from "./terms.js";

/** A formula and its negation. Building both at once keeps nested equivalences linear. */
type Pair = readonly [holds: Term, fails: Term];

/** The negation of a formula, in negation normal form. */
export function negation(formula: Formula, terms: Terms, alphabet: Alphabet): Term {
  /**
   * `known` is what the connectives to the left have established about this very state. A delicate atom takes it along,
   * since the translation may reorder or drop those connectives.
   */
  function normalise(node: Formula, known: readonly Expr[]): Pair {
    if (node.kind === "atom") {
      const expr = isDelicate(node.expr) ? all([...known, node.expr]) : node.expr;
      return [terms.label(alphabet.label(expr)), terms.label(alphabet.label(not(expr)))];
    }
    if (node.kind === "prefix") {
      const [a, notA] = normalise(node.operand, node.operator === "not" ? known : []);
      if (node.operator === "not") return [notA, a];
      if (node.operator === "X") return [terms.next(a), terms.next(notA)];
      if (node.operator === "F") return [terms.finally(a), terms.globally(notA)];
      return [terms.globally(a), terms.finally(notA)];
    }
    const { operator, left, right } = node;
    const now = operator === "U" || operator === "W" || operator === "R" ? [] : known;
    const lazy = operator === "and" || operator === "or" || operator === "imply";
    const [a, notA] = normalise(left, now);
    const [b, notB] = normalise(right, lazy ? [...now, ...consequences(left, operator !== "or")] : now);
    switch (operator) {
      case "and":
        return [terms.and(a, b), terms.or(notA, notB)];
      case "or":
        return [terms.or(a, b), terms.and(notA, notB)];
      case "imply":
        return [terms.or(notA, b), terms.and(a, notB)];
      case "iff":
      case "xor": {
        const same = terms.or(terms.and(a, b), terms.and(notA, notB));
        const different = terms.or(terms.and(a, notB), terms.and(notA, b));
        return operator === "iff" ? [same, different] : [different, same];
      }
      case "U":
        return [terms.until(a, b), terms.release(notA, notB)];
      case "W":
        return [terms.release(b, terms.or(a, b)), terms.until(notB, terms.and(notA, notB))];
      case "R":
        return [terms.release(a, b), terms.until(notA, notB)];
    }
  }
  return normalise(formula, [])[1];
}

/** Conditions that the first state of a run meets if the formula has the given value on it. */
function consequences(formula: Formula, value: boolean): Expr[] {
  if (formula.kind === "atom") return [value ? formula.expr : not(formula.expr)];
  if (formula.kind === "prefix") return formula.operator === "not" ? consequences(formula.operand, !value) : [];
  const { operator, left, right } = formula;
  const needsBoth = value ? operator === "and" : operator === "or" || operator === "imply";
  return needsBoth ? [...consequences(left, operator !== "or"), ...consequences(right, value)] : [];
}
