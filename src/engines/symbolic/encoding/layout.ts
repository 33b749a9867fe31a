import { type Interval, TYPE_RANGE } from "../../../model/arithmetic.js";
import type { Model } from "../../../model/model.js";
import { type Slot, slotsOf, type State } from "../../../model/slots.js";
import { allProcesses, targets } from "../../../model/traverse.js";
import type { Point } from "../diagrams/sets.js";

/** Which slot each level holds, from the top. The other slots keep their initial values. */
export class Layout {
  readonly levelOf: ReadonlyMap<number, number>;
  readonly initial: State;

  constructor(
    readonly model: Model,
    readonly order: readonly number[],
  ) {
    this.levelOf = new Map(order.map((slot, level) => [slot, level]));
    this.initial = slotsOf(model).initialState();
  }

  pointOf(state: State): Point {
    return this.order.map((slot) => state[slot]);
  }

  stateOf(point: Point): State {
    const state = [...this.initial];
    this.order.forEach((slot, level) => (state[slot] = point[level]));
    return state;
  }
}

/** The slots that a transition may write, in their own order. */
export function changingSlots(model: Model): number[] {
  const slots = slotsOf(model);
  const changing = new Set<number>();
  const add = (first: number, count: number): void => {
    for (let slot = first; slot < first + count; slot++) changing.add(slot);
  };
  for (const { name, transitions } of allProcesses(model)) {
    if (transitions.some(({ from, to }) => from !== to)) add(slots.process(name).slot, 1);
    for (const target of transitions.flatMap(targets)) {
      const { slot, variable } = slots.variable(target);
      const { length } = variable.initial;
      const element = target.index?.kind === "literal" ? target.index.value : undefined;
      if (element === undefined) add(slot, length);
      else if (element >= 0 && element < length) add(slot + element, 1);
    }
  }
  slots.all.forEach(({ kind }, slot) => (kind === "length" || kind === "message") && add(slot, 1));
  return [...changing].sort((a, b) => a - b);
}

/** By the declarations alone, so that no verdict rests on an analysis. */
export function rangeOf(slot: Slot): Interval {
  if (slot.kind === "control") return { min: 0, max: slot.process.states.length - 1 };
  if (slot.kind === "length") return { min: 0, max: slot.channel.capacity };
  return TYPE_RANGE[slot.kind === "variable" ? slot.variable.type : slot.channel.types![slot.field]];
}
