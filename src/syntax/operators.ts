import type { BinaryOperator } from "../model/expression.js";

/** Loosest first. Every level associates to the left. */
const LEVELS: readonly (readonly BinaryOperator[])[] = [
  ["imply"],
  ["or", "and"],
  ["|", "&", "^"],
  ["==", "!="],
  ["<", "<=", ">", ">="],
  ["<<", ">>"],
  ["+", "-"],
  ["*", "/", "%"],
];

export const PRECEDENCE = Object.fromEntries(
  LEVELS.flatMap((operators, level) => operators.map((operator) => [operator, level])),
) as Readonly<Record<BinaryOperator, number>>;

/** C splits two of DVE's levels. */
const TIGHTNESS_IN_C: Partial<Record<BinaryOperator, number>> = { or: 0, and: 1, "|": 0, "^": 1, "&": 2 };

/** Whether C reads `a first b second c` as `a first (b second c)`, although DVE has the two on one level. */
export function groupsDifferentlyInC(first: BinaryOperator, second: BinaryOperator): boolean {
  return PRECEDENCE[first] === PRECEDENCE[second] && (TIGHTNESS_IN_C[first] ?? 0) < (TIGHTNESS_IN_C[second] ?? 0);
}

export function binaryOperator(spelling: string): BinaryOperator {
  return spelling === "&&" ? "and" : spelling === "||" ? "or" : (spelling as BinaryOperator);
}

/** Groups a flat chain by precedence. `join` is told which of the operators stands between its two sides. */
export function groupChain<T>(
  operands: readonly T[],
  operators: readonly BinaryOperator[],
  join: (left: T, operatorIndex: number, right: T) => T,
): T {
  let next = 0;
  const climb = (loosest: number): T => {
    let left = operands[next];
    while (next < operators.length && PRECEDENCE[operators[next]] >= loosest) {
      const index = next++;
      left = join(left, index, climb(PRECEDENCE[operators[index]] + 1));
    }
    return left;
  };
  return climb(0);
}
