import { type Interval, TYPE_RANGE } from "../model/arithmetic.js";
import type { Expr } from "../model/expression.js";
import type { Model, Process, Transition } from "../model/model.js";
import { type Slots, slotsOf } from "../model/slots.js";
import { allProcesses, outgoing } from "../model/traverse.js";
import { AbstractStep, type Action, type Behaviour } from "./abstract-step.js";
import { allOnes, ANY, hull, meet, point, ZERO } from "./interval.js";

/** A control state, with what is known there. */
interface Place {
  readonly process: Process;
  readonly index: number;
  /** The process's control slot. Its locals follow. */
  readonly base: number;
  readonly transitions: readonly Transition[];
  /** Bounds the slots from `base` on. It is absent until the state is reached. */
  own?: Growing[];
  /** What each of `transitions` may do. */
  behaviours: (Behaviour | undefined)[];
}

interface Growing extends Interval {
  readonly growths?: number;
}

/** After growing this often, a bound jumps to the next power of two, which costs a packed state nothing. */
const EXACT_GROWTHS = 10;

/**
 * Interval analysis. Locals are bounded at each control state; globals and messages once for the whole model.
 * Every answer covers all reachable states, and says nothing of the others.
 */
export class Ranges {
  private readonly slots: Slots;
  private readonly bounds: Growing[];
  private readonly messages = new Map<string, Growing[]>();
  private readonly places = new Map<string, Place[]>();
  /** Who must be run again when a slot's bounds, or a channel's, grow. */
  private readonly readers = new Map<number | string, Set<Place>>();
  private readonly pending = new Set<Place>();

  constructor(private readonly model: Model) {
    this.slots = slotsOf(model);
    this.bounds = this.slots.all.map((slot) => {
      if (slot.kind === "variable") return point(slot.variable.initial[slot.element]);
      if (slot.kind === "control") return { min: 0, max: slot.process.states.length - 1 };
      return slot.kind === "length" ? { min: 0, max: slot.channel.capacity } : ZERO;
    });
    allProcesses(model).forEach((process) => this.addPlaces(process));
    for (const place of this.pending) {
      this.pending.delete(place);
      place.behaviours = place.transitions.map((transition) => this.run(place, transition));
    }
    this.slots.all.forEach((slot, i) => {
      if (slot.kind === "message")
        this.bounds[i] = hull(ZERO, this.messages.get(slot.channel.name)?.[slot.field] ?? ZERO);
    });
  }

  /** Bounds the slot in every reachable state, and every value that a step stores there on its way. */
  slot(slot: number): Interval {
    return this.bounds[slot];
  }

  reaches(process: Process, state: string): boolean {
    return this.place(process, state).own !== undefined;
  }

  /** What an expression reads and is worth: in any reachable state, or in those with the process in that state. */
  evaluate(expr: Expr, at?: { readonly process: Process; readonly state: string }): Action {
    const place = at && this.place(at.process, at.state);
    const standing = (slot: number): Interval => place?.own?.[slot - place.base] ?? this.bounds[slot];
    return new AbstractStep(this.model, this.model.processes[0], standing).evaluate(expr);
  }

  /** What a transition of this model may do. There is nothing if its guard never holds. */
  behaviour(process: Process, transition: Transition): Behaviour | undefined {
    const { transitions, behaviours } = this.place(process, transition.from);
    return behaviours[transitions.indexOf(transition)];
  }

  /** Whether the transition's own guard, transfer or effect may fail. A rendezvous conflict is not counted. */
  canFail(process: Process, transition: Transition): boolean {
    const behaviour = this.behaviour(process, transition);
    return !!behaviour && [behaviour.guard, ...behaviour.transfer, ...behaviour.effect].some(({ fails }) => fails);
  }

  private place({ name }: Process, state: string): Place {
    return this.places.get(name)![this.slots.process(name).stateIndex.get(state)!];
  }

  private addPlaces(process: Process): void {
    const base = this.slots.process(process.name).slot;
    const places = Array.from(outgoing(process).values(), (transitions, index): Place => {
      return { process, index, base, transitions, own: undefined, behaviours: [] };
    });
    this.places.set(process.name, places);
    const initial = this.place(process, process.initial);
    const locals = process.variables.flatMap((variable) => (variable.constant ? [] : variable.initial.map(point)));
    initial.own = [point(initial.index), ...locals];
    this.pending.add(initial);
  }

  private run(place: Place, transition: Transition): Behaviour | undefined {
    const { process, base, own } = place;
    const step = new AbstractStep(this.model, process, (slot) => {
      if (slot >= base && slot - base < own!.length) return own![slot - base];
      this.watch(slot, place);
      return this.bounds[slot];
    });
    const { sync } = transition;
    if (sync?.kind === "receive") this.watch(sync.channel, place);
    const behaviour = step.run(transition, sync && this.messages.get(sync.channel));
    if (!behaviour) return undefined;
    if (sync?.kind === "send" && behaviour.transfer.length === sync.values.length) this.send(sync.channel, behaviour);
    for (const action of behaviour.transfer) this.store(action);
    for (const action of behaviour.effect) this.store(action);
    if (behaviour.completes) this.enter(this.place(process, transition.to), place, step);
    return behaviour;
  }

  private send(channel: string, { transfer }: Behaviour): void {
    const before = this.messages.get(channel);
    const after = transfer.map(({ value }, field) => (before ? widen(before[field], value, ANY) : value));
    if (before?.every((bound, field) => bound === after[field])) return;
    this.messages.set(channel, after);
    this.wake(channel);
  }

  private store({ writes, value }: Action): void {
    if (!writes) return;
    for (let slot = writes.min; slot <= writes.max; slot++) {
      const before = this.bounds[slot];
      this.bounds[slot] = this.readers.has(slot) ? widen(before, value, this.typeRange(slot)) : hull(before, value);
      if (this.bounds[slot] !== before) this.wake(slot);
    }
  }

  /** Every cycle has an edge that does not go forward in the list of states, and widening there is enough. */
  private enter(target: Place, source: Place, { evaluator }: AbstractStep): void {
    const { base, own } = target;
    if (!own) {
      target.own = source.own!.map((_, i) => evaluator.lookUp(base + i));
      this.pending.add(target);
      return;
    }
    for (let i = 1; i < own.length; i++) {
      const value = evaluator.lookUp(base + i);
      const grown = target.index > source.index ? hull(own[i], value) : widen(own[i], value, this.typeRange(base + i));
      if (grown === own[i]) continue;
      own[i] = grown;
      this.pending.add(target);
    }
  }

  private typeRange(index: number): Interval {
    const slot = this.slots.all[index];
    return slot.kind === "variable" ? TYPE_RANGE[slot.variable.type] : ANY;
  }

  private watch(source: number | string, place: Place): void {
    const readers = this.readers.get(source);
    if (readers) readers.add(place);
    else this.readers.set(source, new Set([place]));
  }

  private wake(source: number | string): void {
    this.readers.get(source)?.forEach((place) => this.pending.add(place));
  }
}

function widen(old: Growing, value: Interval, limit: Interval): Growing {
  let { min, max } = hull(old, value);
  if (min === old.min && max === old.max) return old;
  const growths = (old.growths ?? 0) + 1;
  if (growths > EXACT_GROWTHS) {
    if (min < old.min) min = min < 0 ? ~allOnes(~min) : 0;
    if (max > old.max) max = max < 0 ? -1 : allOnes(max);
  }
  return { ...meet({ min, max }, limit)!, growths };
}

const rangesByModel = new WeakMap<Model, Ranges>();

export function rangesOf(model: Model): Ranges {
  let ranges = rangesByModel.get(model);
  if (!ranges) rangesByModel.set(model, (ranges = new Ranges(model)));
  return ranges;
}
