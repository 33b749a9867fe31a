import { atom, type Formula, infix, prefix } from "../../src/ltl/formula.js";
import type { Model } from "../../src/model/model.js";
import { lower, withConditions } from "../../src/syntax/lower.js";
import { recordMarks } from "./bookkeeping.js";

/**
 * Moves the fairness of a model that has no property process into the formula, as V => φ, for a tool that translates
 * formulas itself. The resulting model is plain DVE, and is the same for every formula.
 */
export function augmentFormula(fair: Model, formula: Formula): { model: Model; formula: Formula } {
  if (fair.acceptance.length === 0) return { model: fair, formula };
  const recorded = recordMarks(fair);
  // A set may read a channel's length, for which the model needs a counter.
  const { model, conditions } = withConditions(
    { ...recorded, acceptance: [] },
    recorded.acceptance.map(({ states }) => states),
    lower,
  );
  const fairness = conditions
    .map((condition) => prefix("G", prefix("F", atom(condition))))
    .reduce((left, right) => infix(left, "and", right));
  return { model, formula: infix(fairness, "imply", formula) };
}
