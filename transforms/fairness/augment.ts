import { atom, type Formula, infix, prefix } from "../../src/ltl/formula.js";
import { buildProcess } from "../../src/model/build.js";
import type { Expr } from "../../src/model/expression.js";
import type { Model } from "../../src/model/model.js";
import { freshNames } from "../../src/model/names.js";
import { lower } from "../../src/syntax/lower.js";
import { recordMarks } from "./bookkeeping.js";

/**
 * Moves the fairness of a model that has no property process into the formula, as V => φ, for a tool that translates
 * formulas itself. The resulting model is plain DVE, and is the same for every formula.
 */
export function augmentFormula(fair: Model, formula: Formula): { model: Model; formula: Formula } {
  if (fair.acceptance.length === 0) return { model: fair, formula };
  const { model, conditions } = lowerWithSets(recordMarks(fair));
  const fairness = conditions
    .map((condition) => prefix("G", prefix("F", atom(condition))))
    .reduce((left, right) => infix(left, "and", right));
  return { model, formula: infix(fairness, "imply", formula) };
}

/** A set may read a channel's length, for which the model needs a counter. So the sets are lowered with the model. */
function lowerWithSets(model: Model): { model: Model; conditions: Expr[] } {
  const name = freshNames(model)("sets");
  const assertions = model.acceptance.map(({ states }) => ({ state: name, condition: states }));
  const plain = lower({ ...model, acceptance: [], property: buildProcess({ name, states: [name], assertions }) });
  const conditions = plain.property!.assertions.map(({ condition }) => condition);
  return { model: { ...plain, property: undefined }, conditions };
}
