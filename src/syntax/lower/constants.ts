import type { Model, Variable } from "../../model/model.js";
import { allProcesses } from "../../model/traverse.js";
import { mapVariables, nodesOf } from "./map-model.js";
import { Values } from "./values.js";

/**
 * Makes a variable of each constant that DiVinE would mishandle. Its interpreter does not check the index of one. Its
 * compiler fails on a local one, and declares a global one beside its own names and the C library's, which have small
 * letters, but for `FILE`.
 */
export function demoteConstants(model: Model): Model {
  const values = new Values(model);
  const unchecked = new Set<Variable>();
  for (const node of allProcesses(model).flatMap(nodesOf)) {
    if (node.kind !== "variable" || !node.index) continue;
    const array = values.variable(node);
    if (array?.constant && !values.within(node.index, { min: 0, max: array.initial.length - 1 })) unchecked.add(array);
  }
  return mapVariables(model, (variable, process) => {
    const mishandled = process !== undefined || /[a-z]|^FILE$/.test(variable.name) || unchecked.has(variable);
    return variable.constant && mishandled ? { ...variable, constant: false } : variable;
  });
}
