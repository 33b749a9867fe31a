// Data matters if it can reach a guard, a claim, an observer or a failure. Assignments to the rest are dropped and its
// messages carry 0. The declarations stay, so that the user's names remain valid.
import type { Action } from "../../src/analysis/abstract-step.js";
import { type Footprint, footprintsOf, writtenSlots } from "../../src/analysis/footprint.js";
import { append } from "../../src/analysis/groups.js";
import { claimAccesses } from "../../src/analysis/liveness.js";
import type { Location } from "../../src/analysis/location.js";
import { literal } from "../../src/model/build.js";
import type { Model, Transition } from "../../src/model/model.js";
import { slotName, slotsOf } from "../../src/model/slots.js";
import { mapProcesses, mapTransitions } from "../../src/model/traverse.js";

/** A location, or a field of a channel's messages. */
type Datum = Location | string;

/** Returns the new model, and the names of the data that it no longer computes. */
export function slice(model: Model, observed: ReadonlySet<Location>): { model: Model; affected: string[] } {
  const relevant = relevantData(model, observed);
  const affected = new Set<Datum>();
  const keeps = (action: Action | undefined, outputs: readonly Datum[]): boolean => {
    if (!action || action.fails || outputs.some((datum) => relevant.has(datum))) return true;
    for (const datum of outputs) affected.add(datum);
    return false;
  };
  const prune = (transition: Transition): Transition => {
    const footprint = footprintsOf(model).get(transition);
    if (!footprint) return transition;
    const { sync } = transition;
    const effect = transition.effect.filter((_, i) => {
      const action = footprint.effect.at(i);
      return keeps(action, action ? writtenSlots(action) : []);
    });
    if (sync?.kind !== "send") return { ...transition, effect };
    const values = sync.values.map((value, i) =>
      keeps(footprint.transfer[i], [field(footprint, i)]) ? value : literal(0),
    );
    return { ...transition, effect, sync: { ...sync, values } };
  };
  const sliced = mapProcesses(model, (process) => mapTransitions(process, prune));
  const names = [...affected].map((datum) => (typeof datum === "string" ? datum : slotName(slotsOf(model).all[datum])));
  return { model: affected.size > 0 ? sliced : model, affected: names };
}

function field({ transition }: Footprint, index: number): string {
  return `field ${index + 1} of ${transition.sync!.channel}`;
}

function relevantData(model: Model, observed: ReadonlySet<Location>): Set<Datum> {
  const relevant = new Set<Datum>([...observed, ...claimAccesses(model).flatMap(({ reads }) => [...reads])]);
  const need = (inputs: readonly Datum[]): void => inputs.forEach((datum) => relevant.add(datum));
  const sources = new Map<Datum, (readonly Datum[])[]>();
  const flow = ({ fails }: Action, inputs: readonly Datum[], outputs: readonly Datum[]): void => {
    if (fails) need(inputs);
    else for (const datum of outputs) append(sources, datum, inputs);
  };
  for (const footprint of footprintsOf(model).values()) {
    need(footprint.guard.reads);
    for (const action of footprint.effect) flow(action, action.reads, writtenSlots(action));
    footprint.transfer.forEach((action, i) => {
      if (footprint.transition.sync!.kind === "send") return flow(action, action.reads, [field(footprint, i)]);
      // A `?` target cannot be dropped, so its index must stay right.
      need(action.reads);
      flow(action, [field(footprint, i)], writtenSlots(action));
    });
  }
  for (const datum of relevant) sources.get(datum)?.forEach(need);
  return relevant;
}
