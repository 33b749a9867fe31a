import type { Expr } from "../model/expression.js";
import type { Formula, InfixOperator } from "./formula.js";

/**
 * Whether the formula holds of the run that visits the positions 0 to `length - 1`, and then returns to `loop` for ever.
 * This is the direct semantics, with no automaton in it. It asks for every atom at every position.
 */
export function holdsOnLasso(
  formula: Formula,
  length: number,
  loop: number,
  valueAt: (atom: Expr, position: number) => boolean,
): boolean {
  const everywhere = (value: (position: number) => boolean): boolean[] => Array.from({ length }, (_, i) => value(i));
  const successor = (position: number): number => (position + 1 < length ? position + 1 : loop);

  /** The first sweep settles the position `loop`, which sees the whole cycle; the second settles the rest. */
  function fixpoint(greatest: boolean, unfold: (position: number, next: boolean) => boolean): boolean[] {
    const values = everywhere(() => greatest);
    for (let sweep = 0; sweep < 2; sweep++) {
      for (let i = length - 1; i >= 0; i--) values[i] = unfold(i, values[successor(i)]);
    }
    return values;
  }

  function combine(a: boolean[], operator: InfixOperator, b: boolean[]): boolean[] {
    switch (operator) {
      case "and":
        return everywhere((i) => a[i] && b[i]);
      case "or":
        return everywhere((i) => a[i] || b[i]);
      case "imply":
        return everywhere((i) => !a[i] || b[i]);
      case "iff":
      case "xor":
        return everywhere((i) => (a[i] === b[i]) === (operator === "iff"));
      case "U":
      case "W":
        return fixpoint(operator === "W", (i, next) => b[i] || (a[i] && next));
      case "R":
        return fixpoint(true, (i, next) => b[i] && (a[i] || next));
    }
  }

  function valuesOf(node: Formula): boolean[] {
    if (node.kind === "atom") return everywhere((i) => valueAt(node.expr, i));
    if (node.kind === "infix") return combine(valuesOf(node.left), node.operator, valuesOf(node.right));
    const a = valuesOf(node.operand);
    switch (node.operator) {
      case "not":
        return everywhere((i) => !a[i]);
      case "X":
        return everywhere((i) => a[successor(i)]);
      case "F":
        return fixpoint(false, (i, next) => a[i] || next);
      case "G":
        return fixpoint(true, (i, next) => a[i] && next);
    }
  }

  return valuesOf(formula)[0];
}
