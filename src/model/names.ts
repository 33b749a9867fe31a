import type { Model } from "./model.js";
import { allProcesses } from "./traverse.js";

/** DiVinE ignores the rest of a longer name. */
const SIGNIFICANT_CHARACTERS = 63;

/** Returns a source of names that clash with none in any scope of the model, nor with each other. */
export function freshNames(model: Model): (wanted: string) => string {
  const taken = new Set<string>();
  const take = (name: string): unknown => taken.add(name.slice(0, SIGNIFICANT_CHARACTERS));
  const declare = ({ name }: { readonly name: string }): unknown => take(name);
  model.variables.forEach(declare);
  model.channels.forEach(declare);
  for (const process of allProcesses(model)) {
    declare(process);
    process.variables.forEach(declare);
    process.clocks?.forEach(declare);
    process.states.forEach(take);
  }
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
