import type { Model } from "../../src/model/model.js";
import { type Slot, slotName, slotsOf, type State } from "../../src/model/slots.js";
import type { Binding, Change } from "../../src/results/story.js";

/** Takes a state of a model with buffers to the state of its source: memory, locals, channels and control states. */
export function projection(buffered: Model, source: Model): (state: State) => State {
  const slots = slotsOf(buffered);
  const sourceSlots = slotsOf(source);
  const places = sourceSlots.all.map((slot, i) => {
    if (slot.kind === "control") return slots.process(slot.process.name).slot;
    if (slot.kind === "variable") {
      return slots.variable({ process: slot.process?.name, name: slot.variable.name }).slot + slot.element;
    }
    return slots.channel(slot.channel.name).slot + i - sourceSlots.channel(slot.channel.name).slot;
  });
  return (state) => places.map((place) => state[place]);
}

/** What a state of the system holds, by name. */
export function bindings(model: Model, state: State): Binding[] {
  return slotsOf(model).all.flatMap((_, slot) => bindingAt(model, state, slot) ?? []);
}

export function changes(model: Model, before: State, after: State): Change[] {
  const slots = slotsOf(model);
  const holder = (slot: Slot, i: number): number =>
    slot.kind === "message" ? slots.channel(slot.channel.name).slot : i;
  const changed = new Set(slots.all.flatMap((slot, i) => (before[i] === after[i] ? [] : [holder(slot, i)])));
  return [...changed].flatMap((slot) => {
    const binding = bindingAt(model, after, slot);
    return binding ? [{ ...binding, before: bindingAt(model, before, slot)!.value }] : [];
  });
}

/** A channel's messages are told at the slot of its length. The property process is no part of the story. */
function bindingAt(model: Model, state: State, at: number): Binding | undefined {
  const slot = slotsOf(model).all[at];
  const name = slotName(slot);
  if (slot.kind === "message") return undefined;
  if (slot.kind === "length") {
    const fields = slot.channel.types!.length;
    const messages = Array.from({ length: state[at] }, (_, i) => {
      const message = state.slice(at + 1 + i * fields, at + 1 + (i + 1) * fields).join(", ");
      return fields > 1 ? `{${message}}` : message;
    });
    return { kind: "channel", name, value: `[${messages.join(", ")}]` };
  }
  if (slot.process && slot.process === model.property) return undefined;
  if (slot.kind === "variable" && slot.variable.origin?.role === "split") return undefined;
  if (slot.kind === "control") return { kind: "control", name, value: slot.process.states[state[at]] };
  return { kind: slot.process ? "local" : "global", name, value: state[at] };
}
