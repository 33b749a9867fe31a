import { FALSE } from "../../src/model/build.js";
import type { Expr } from "../../src/model/expression.js";
import type { Model } from "../../src/model/model.js";
import { mapProcesses, mapTransitions } from "../../src/model/traverse.js";
import type { Dice } from "./random-model.js";

/** Adds up to three acceptance sets, on states and on transitions. */
export function withSets(model: Model, conditions: Expr[], dice: Dice): Model {
  const acceptance = dice.list(1, 3, (set) => ({ name: `${set}`, states: dice.chance(0.5) ? conditions[set] : FALSE }));
  const marks = () => [...acceptance.keys()].filter(() => dice.chance(0.3));
  const marked = mapProcesses(model, (process) => mapTransitions(process, (edge) => ({ ...edge, marks: marks() })));
  return { ...marked, acceptance };
}
