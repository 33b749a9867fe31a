import type { Interval } from "../model/arithmetic.js";
import type { Model } from "../model/model.js";
import { type Slot, slotName, type Slots, slotsOf, type State } from "../model/slots.js";

/** One number of the circuit's state. */
export interface Cell {
  readonly name: string;
  readonly range: Interval;
  valueIn(state: State): number;
}

/**
 * Cell i holds slot i. A control slot's cell stays empty: after the slots comes one cell of one bit for each control
 * state, so that a test or a move touches one or two bits.
 */
export class Cells {
  readonly all: Cell[];
  readonly slots: Slots;
  private readonly firstState = new Map<string, number>();

  constructor(model: Model, rangeOf: (slot: number) => Interval) {
    this.slots = slotsOf(model);
    this.all = this.slots.all.map((slot, i) =>
      slot.kind === "control"
        ? { name: slotName(slot), range: { min: 0, max: 0 }, valueIn: () => 0 }
        : { name: this.nameOf(slot, i), range: rangeOf(i), valueIn: (state) => state[i] },
    );
    this.slots.all.forEach((slot, i) => {
      if (slot.kind !== "control") return;
      const { name, states } = slot.process;
      this.firstState.set(name, this.all.length);
      const range = { min: Number(states.length === 1), max: 1 };
      states.forEach((state, index) =>
        this.all.push({ name: `${name}.${state}`, range, valueIn: (values) => Number(values[i] === index) }),
      );
    });
  }

  /** The cell of `P.s`. */
  control(process: string, state: string): number {
    return this.firstState.get(process)! + this.slots.process(process).stateIndex.get(state)!;
  }

  private nameOf(slot: Slot, index: number): string {
    if (slot.kind === "length") return `${slotName(slot)}.length`;
    if (slot.kind !== "message") return slotName(slot);
    const { name, types } = slot.channel;
    const message = Math.floor((index - this.slots.channel(name).slot - 1) / types!.length);
    return `${name}[${message}][${slot.field}]`;
  }
}
