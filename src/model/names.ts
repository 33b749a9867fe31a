import type { Model } from "./model.js";
import { allProcesses } from "./traverse.js";

/** DiVinE ignores the rest of a longer name. */
const SIGNIFICANT_CHARACTERS = 63;

/** Returns a source of names that clash with none in any scope of the model, nor with each other. */
export function freshNames(model: Model): (wanted: string) => string {
  const processes = allProcesses(model);
  const locals = processes.flatMap(({ variables, clocks = [] }) => [...variables, ...clocks]);
  const declared = [...model.variables, ...model.channels, ...processes, ...locals];
  const names = [...declared.map(({ name }) => name), ...processes.flatMap(({ states }) => states)];
  const taken = new Set(names.map((name) => name.slice(0, SIGNIFICANT_CHARACTERS)));
  return (wanted) => {
    for (let attempt = 1; ; attempt++) {
      const suffix = attempt === 1 ? "" : `_${attempt}`;
      const name = wanted.slice(0, SIGNIFICANT_CHARACTERS - suffix.length) + suffix;
      if (taken.has(name)) continue;
      taken.add(name);
      return name;
    }
  };
}
