// A dead variable is written before it is next read, so states that differ only in it behave alike. Putting it back to
// its initial value as it dies makes them one state.
import { type Footprint, footprintsOf } from "../../src/analysis/footprint.js";
import { type Waste, wasteOf } from "../../src/analysis/liveness.js";
import type { Location } from "../../src/analysis/location.js";
import { rangesOf } from "../../src/analysis/ranges.js";
import { assign, literal } from "../../src/model/build.js";
import type { Assignment, Model, Transition } from "../../src/model/model.js";
import { slotName, slotsOf } from "../../src/model/slots.js";
import { mapProcesses, mapTransitions } from "../../src/model/traverse.js";

/** A huge array would cost more to reset, element by element, than it saves. */
const MOST_RESETS = 512;

/** Returns the new model, and the names of what it resets or no longer stores to. */
export function resetDead(model: Model, observed: ReadonlySet<Location>): { model: Model; affected: string[] } {
  const waste = wasteOf(model, observed);
  const affected = new Set<number>();
  const clean = (transition: Transition): Transition => {
    const footprint = footprintsOf(model).get(transition);
    if (!footprint || !waste.has(footprint)) return transition;
    const { useless } = waste.get(footprint)!;
    const resets = worthResetting(model, footprint, waste.get(footprint)!);
    if (resets.length === 0 && !useless.includes(true)) return transition;
    for (const slot of resets) affected.add(slot);
    footprint.effect.forEach(({ writes }, i) => useless[i] && affected.add(writes!.min));
    const kept = transition.effect.filter((_, i) => !useless[i]);
    return { ...transition, effect: [...kept, ...resets.map((slot) => reset(model, slot))] };
  };
  const cleaned = mapProcesses(model, (process) => mapTransitions(process, clean));
  const names = [...affected].sort((a, b) => a - b).map((slot) => slotName(slotsOf(model).all[slot]));
  return { model: affected.size > 0 ? cleaned : model, affected: names };
}

/** Leaves out constants, and globals in a rendezvous, where one more assignment could make a conflict. */
function worthResetting(model: Model, { process, rendezvous }: Footprint, { dying }: Waste): number[] {
  return dying.slice(0, MOST_RESETS).filter((index) => {
    const slot = slotsOf(model).all[index];
    const { min, max } = rangesOf(model).slot(index);
    return min < max && (!rendezvous || (slot.kind === "variable" && slot.process === process));
  });
}

function reset(model: Model, index: number): Assignment {
  const slot = slotsOf(model).all[index];
  if (slot.kind !== "variable") throw new Error("Only a variable can be dead.");
  const { process, variable, element } = slot;
  const subscript = variable.array ? literal(element) : undefined;
  const target = { kind: "variable", process: process?.name, name: variable.name, index: subscript } as const;
  return assign(target, literal(variable.initial[element]));
}
