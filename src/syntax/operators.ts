import type { BinaryOperator, UnaryOperator } from "../model/expression.js";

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

export function isConnective(operator: BinaryOperator): boolean {
  return PRECEDENCE[operator] <= PRECEDENCE.and;
}

/** C splits two of DVE's levels. */
const TIGHTNESS_IN_C: Partial<Record<BinaryOperator, number>> = { or: 0, and: 1, "|": 0, "^": 1, "&": 2 };

/** Whether C reads `a first b second c` as `a first (b second c)`, although DVE has the two on one level. */
export function groupsDifferentlyInC(first: BinaryOperator, second: BinaryOperator): boolean {
  return PRECEDENCE[first] === PRECEDENCE[second] && (TIGHTNESS_IN_C[first] ?? 0) < (TIGHTNESS_IN_C[second] ?? 0);
}

export const BINARY_SPELLINGS = new Map<string, BinaryOperator>([
  ...LEVELS.flat().map((operator) => [operator, operator] as const),
  ["&&", "and"],
  ["||", "or"],
]);

export const UNARY_SPELLINGS = new Map<string, UnaryOperator>([
  ["-", "-"],
  ["~", "~"],
  ["not", "not"],
  ["!", "not"],
]);
