import type { VariableRef } from "./expression.js";
import type { Channel, Model, Process, Variable } from "./model.js";
import { allProcesses } from "./traverse.js";

/** One number for each slot of the model. */
export type State = readonly number[];

/** What a slot holds. A channel has its length, then its messages field by field, oldest first and 0 where unused. */
export type Slot =
  | { readonly kind: "control"; readonly process: Process }
  | { readonly kind: "variable"; readonly process?: Process; readonly variable: Variable; readonly element: number }
  | { readonly kind: "length"; readonly channel: Channel }
  | { readonly kind: "message"; readonly channel: Channel; readonly field: number };

/** Constants and rendezvous channels take no room, and their `slot` means nothing. */
export interface VariableEntry {
  readonly variable: Variable;
  readonly slot: number;
}

export interface ChannelEntry {
  readonly channel: Channel;
  readonly slot: number;
}

export interface ProcessEntry {
  readonly process: Process;
  /** Holds the index of the current state. */
  readonly slot: number;
  readonly stateIndex: ReadonlyMap<string, number>;
  readonly locals: ReadonlyMap<string, VariableEntry>;
}

/** Numbers everything that a state holds, and finds declarations by name. The property process comes last. */
export class Slots {
  readonly all: Slot[] = [];
  private readonly globals: Map<string, VariableEntry>;
  private readonly channels: Map<string, ChannelEntry>;
  private readonly processes: Map<string, ProcessEntry>;

  constructor(model: Model) {
    this.globals = this.addVariables(model.variables);
    this.channels = new Map(model.channels.map((channel) => [channel.name, this.addChannel(channel)]));
    this.processes = new Map(allProcesses(model).map((process) => [process.name, this.addProcess(process)]));
  }

  variable({ process, name }: Pick<VariableRef, "process" | "name">): VariableEntry {
    return (process === undefined ? this.globals : this.process(process).locals).get(name)!;
  }

  channel(name: string): ChannelEntry {
    return this.channels.get(name)!;
  }

  process(name: string): ProcessEntry {
    return this.processes.get(name)!;
  }

  initialState(): State {
    return this.all.map((slot) => {
      if (slot.kind === "variable") return slot.variable.initial[slot.element];
      return slot.kind === "control" ? slot.process.states.indexOf(slot.process.initial) : 0;
    });
  }

  private addVariables(variables: readonly Variable[], process?: Process): Map<string, VariableEntry> {
    const entries = new Map<string, VariableEntry>();
    for (const variable of variables) {
      entries.set(variable.name, { variable, slot: this.all.length });
      if (variable.constant) continue;
      for (let element = 0; element < variable.initial.length; element++)
        this.all.push({ kind: "variable", process, variable, element });
    }
    return entries;
  }

  private addChannel(channel: Channel): ChannelEntry {
    const slot = this.all.length;
    if (channel.capacity > 0) this.all.push({ kind: "length", channel });
    for (let message = 0; message < channel.capacity; message++) {
      channel.types!.forEach((_, field) => this.all.push({ kind: "message", channel, field }));
    }
    return { channel, slot };
  }

  private addProcess(process: Process): ProcessEntry {
    const slot = this.all.push({ kind: "control", process }) - 1;
    const stateIndex = new Map<string, number>();
    process.states.forEach((state, index) => stateIndex.set(state, index));
    return { process, slot, stateIndex, locals: this.addVariables(process.variables, process) };
  }
}

const slotsOfFrozen = new WeakMap<Model, Slots>();

/** A subclass adds its fields to the object that it is given. */
class Guest {
  constructor(host: object) {
    return host;
  }
}

/**
 * A model keeps its slots in a private field, which no copy or comparison sees. From a `WeakMap` they would outlive it
 * by a collection, and with many small models that is a tenth of the time.
 */
class Numbered extends Guest {
  #slots: Slots;

  private constructor(model: Model, slots: Slots) {
    super(model);
    this.#slots = slots;
  }

  static slotsOf(model: Model): Slots {
    if (#slots in model) return model.#slots;
    if (Object.isExtensible(model)) return new Numbered(model, new Slots(model)).#slots;
    if (!slotsOfFrozen.has(model)) slotsOfFrozen.set(model, new Slots(model));
    return slotsOfFrozen.get(model)!;
  }
}

export const { slotsOf } = Numbered;

/** A model's size, in slots and transitions. */
export function partsOf(model: Model): number {
  return model.processes.reduce((sum, { transitions }) => sum + transitions.length, slotsOf(model).all.length);
}

/** The slot as a user would write it: `x`, `P->a[2]`, or the name of its process or channel. */
export function slotName(slot: Slot): string {
  if (slot.kind === "control") return slot.process.name;
  if (slot.kind !== "variable") return slot.channel.name;
  const owner = slot.process ? `${slot.process.name}->` : "";
  return owner + slot.variable.name + (slot.variable.array ? `[${slot.element}]` : "");
}
