import fc from "fast-check";
import { atom, type Formula, infix, type InfixOperator, prefix, type PrefixOperator } from "../../src/ltl/formula.js";
import type { Expr } from "../../src/model/expression.js";
import { Dice, type Features, randomDice, randomModelWithConditions } from "./random-model.js";

export interface Shape {
  /** The most levels of operators. */
  depth?: number;
  /** Whether X may occur. */
  next?: boolean;
}

const PREFIX: PrefixOperator[] = ["G", "F", "not", "G", "F"];
const INFIX: InfixOperator[] = ["U", "and", "or", "imply", "R", "W", "U", "and", "or", "imply", "iff", "xor"];

function draw(dice: Dice, conditions: readonly Expr[], depth: number, next: boolean): Formula {
  if (depth === 0) return atom(dice.pick(conditions));
  const operand = () => draw(dice, conditions, dice.chance(0.25) ? 0 : depth - 1, next);
  if (dice.chance(0.5)) return infix(operand(), dice.pick(INFIX), operand());
  return prefix(dice.pick(next ? [...PREFIX, "X" as const] : PREFIX), operand());
}

/** Formulas whose atoms are made of the given conditions. */
export function randomFormula(conditions: readonly Expr[], { depth = 4, next = true }: Shape = {}) {
  return randomDice.map((tape) => draw(new Dice(tape), conditions, depth, next));
}

/** A model with a formula over it, whose atoms cannot fail. */
export function randomModelWithFormula(features: Features = {}, { depth = 3, next = true }: Shape = {}) {
  return fc.tuple(randomModelWithConditions(features), randomDice).map(([{ model, conditions }, tape]) => ({
    model,
    formula: draw(new Dice(tape), conditions, depth, next),
  }));
}
