import type { VariableRef } from "../model/expression.js";
import type { Sync } from "../model/model.js";
import { slotName, type Slots } from "../model/slots.js";

/** What can be read or written: a variable's slot, by its number, the truth of one `P.s`, or one end of a channel. */
export type Location = number;

/** The slots that a reference may name, by its text alone. A constant has none. */
export function elementsNamed(slots: Slots, reference: VariableRef): { first: Location; length: number } {
  const { variable, slot } = slots.variable(reference);
  const { index } = reference;
  if (variable.constant) return { first: 0, length: 0 };
  if (index?.kind !== "literal") return { first: slot, length: variable.initial.length };
  return { first: slot + index.value, length: Number(index.value in variable.initial) };
}

/**
 * A process has a location for each of its states, so that a step which neither enters nor leaves `s` does not write
 * `P.s`. Modulo the number of slots, it is the process's control slot.
 */
export function controlLocation(slots: Slots, process: string, state: string): Location {
  const { slot, stateIndex } = slots.process(process);
  return slot + slots.all.length * (1 + stateIndex.get(state)!);
}

/**
 * A buffered channel has two locations, among its own slots. A send and a receive that are both enabled commute, so
 * each writes only its own end. Either may still enable the other.
 */
export function channelLocation(slots: Slots, channel: string, end: Sync["kind"]): Location {
  return slots.channel(channel).slot + Number(end === "send");
}

/** What its length depends on. */
export function channelEnds(slots: Slots, channel: string): Location[] {
  return [channelLocation(slots, channel, "send"), channelLocation(slots, channel, "receive")];
}

export function locationName(slots: Slots, location: Location): string {
  const slot = slots.all[location % slots.all.length];
  if (slot.kind !== "control") return slotName(slot);
  return `${slot.process.name}.${slot.process.states[Math.floor(location / slots.all.length) - 1]}`;
}
