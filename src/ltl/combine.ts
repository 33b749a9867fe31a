import type { Model } from "../model/model.js";
import { lower, withConditions } from "../syntax/lower.js";
import { renameReserved } from "../syntax/lower/names.js";
import { atom, atoms, type Formula } from "./formula.js";

/** `divine combine` gives its process and that one's states these names, whatever the model has. */
const AUTOMATON_NAMES = /^(LTL_property|q\d+)$/;

/** A model and its formulas in the form that they must have in two files, for `divine combine` to join them. */
export function forCombine(system: Model, formulas: readonly Formula[]): { model: Model; formulas: Formula[] } {
  const originals = formulas.flatMap(atoms);
  const { model, conditions } = withConditions(system, originals, (whole) =>
    renameReserved(lower(whole), AUTOMATON_NAMES),
  );
  const lowered = new Map(originals.map((expr, i) => [expr, conditions[i]]));
  const replace = (formula: Formula): Formula => {
    if (formula.kind === "atom") return atom(lowered.get(formula.expr)!);
    if (formula.kind === "prefix") return { ...formula, operand: replace(formula.operand) };
    return { ...formula, left: replace(formula.left), right: replace(formula.right) };
  };
  return { model, formulas: formulas.map(replace) };
}
