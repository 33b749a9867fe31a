// A model as one sequential circuit, for the AIGER export and for bounded model checking.

import type { Keep } from "../analysis/order/keep.js";
import { rangesOf } from "../analysis/ranges.js";
import { candidateStates } from "../analysis/recurrence.js";
import type { Interval } from "../model/arithmetic.js";
import type { Model } from "../model/model.js";
import type { State } from "../model/slots.js";
import type { Query } from "../semantics/trace.js";
import { type Bit, HIGH, LOW } from "./aig.js";
import { type Cell, Cells } from "./cells.js";
import { type Firings, Frame } from "./frame.js";
import { closeLasso, Visits } from "./lasso.js";
import { type Latch, Netlist } from "./netlist.js";
import type { ScheduleOptions } from "./options.js";
import { stagesOf } from "./schedules.js";
import { constant, fromBits, toBits, Words } from "./words.js";

export interface Circuit {
  readonly netlist: Netlist;
  /** High in a frame that starts or ends in an unsafe state, takes a step that fails, or closes an accepting cycle. */
  readonly bad: Bit;
  /** The steps that a frame takes, in order. */
  readonly stages: readonly Firings[];
  /** High in the frames of a lasso's cycle. */
  readonly inCycle: Bit;
  /** Where the model's state lies. */
  readonly registers: readonly Register[];
}

export interface Register {
  readonly cell: Cell;
  /** Lowest bit first. A cell that has only one value needs none. */
  readonly latches: readonly Latch[];
}

export interface CircuitOptions extends ScheduleOptions {
  /** What a schedule that puts steps off must preserve, besides the query. */
  readonly keep?: Keep;
  /** The values to make room for in a slot. Storing one for which there is no room is bad. */
  readonly rangeOf?: (slot: number) => Interval;
}

export function buildCircuit(model: Model, query: Query, options: CircuitOptions = {}): Circuit {
  const { keep, rangeOf = (slot) => rangesOf(model).slot(slot) } = options;
  const netlist = new Netlist();
  const { aig } = netlist;
  const cells = new Cells(model, rangeOf);
  const initial = cells.slots.initialState();
  const registers = cells.all.map((cell) => registerFor(netlist, cell, initial));
  const state = registers.map(({ cell: { range }, latches }) =>
    latches.length === 0 ? constant(range.min) : fromBits(range, (i) => latches[i].bit),
  );
  const frame = new Frame({ model, cells, words: new Words(aig) }, netlist, state);
  const visits = model.property && candidateStates(model.property).size > 0 ? new Visits(model) : undefined;

  const unsafeAtFirst = frame.unsafe(query);
  const observed = [...query.invariants, ...(keep?.observed ?? [])];
  const stages = stagesOf(model, { errors: true, bounds: false, ...query, ...keep, observed }, options).map((stage) => {
    // A frame can end before any optional stage, so the states between those need no look.
    if (stage.takes !== "optional") visits?.noteState(frame);
    const firings = frame.take(stage);
    visits?.noteSteps(firings);
    return firings;
  });
  visits?.noteState(frame);
  registers.forEach(({ cell, latches }, i) => {
    const bits = toBits(cell.range, frame.state[i]);
    latches.forEach((latch, place) => (latch.next = bits[place]));
  });

  const { inCycle = LOW, closes = LOW } = visits ? closeLasso(netlist, visits) : {};
  const bad = aig.any([unsafeAtFirst, frame.fails, frame.unsafe(query), closes]);
  return { netlist, bad, stages, inCycle, registers };
}

function registerFor(netlist: Netlist, cell: Cell, initial: State): Register {
  const { name, range } = cell;
  const bits = range.min === range.max ? [] : toBits(range, constant(cell.valueIn(initial)));
  return { cell, latches: bits.map((bit, i) => netlist.latch(bits.length > 1 ? `${name}:${i}` : name, bit === HIGH)) };
}
