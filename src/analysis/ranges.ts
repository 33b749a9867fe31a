import { type Interval, TYPE_RANGE } from "../model/arithmetic.js";
import type { Expr } from "../model/expression.js";
import type { Model, Process, Transition } from "../model/model.js";
import { type Slots, slotsOf } from "../model/slots.js";
import { allProcesses, outgoing } from "../model/traverse.js";
import { AbstractStep, type Action, type Behaviour, LONG_EFFECT } from "./abstract-step.js";
import { allOnes, ANY, hull, meet, point, ZERO } from "./interval.js";

/** A control state, with what is known there. */
interface Place {
  readonly process: Process;
  readonly index: number;
  /** The process's control slot. Its locals follow. */
  readonly base: number;
  /** Bounds the slots from `base` on. It is absent until the state is reached. */
  own?: Growing[];
  readonly edges: Edge[];
  /** 1 for each edge whose inputs have grown since it ran. */
  readonly stale: Uint8Array;
}

interface Edge {
  readonly place: Place;
  readonly transition: Transition;
  /** Among the place's edges. */
  readonly index: number;
  runs: number;
  behaviour?: Behaviour;
}

interface Growing extends Interval {
  readonly growths?: number;
}

/** After growing this often, a bound jumps to the next power of two, which costs a packed state nothing. */
const EXACT_GROWTHS = 10;
const RUNS_BEFORE_RELAY = 4;

/**
 * Interval analysis. Locals are bounded at each control state; globals and messages once for the whole model.
 * Every answer covers all reachable states, and says nothing of the others.
 */
export class Ranges {
  private readonly slots: Slots;
  private readonly bounds: Growing[];
  private readonly messages = new Map<string, Growing[]>();
  private readonly places = new Map<string, Place[]>();
  private readonly edges = new Map<string, Map<Transition, Edge>>();
  /** Who must be run again when a slot's bounds, or a channel's, grow. */
  private readonly readers = new Map<number | string, Set<Edge>>();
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
      const { edges, stale } = place;
      for (let i = stale.indexOf(1); i >= 0; i = stale.indexOf(1, i + 1)) {
        stale[i] = 0;
        edges[i].behaviour = this.run(edges[i]);
      }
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
    return this.edges.get(process.name)!.get(transition)?.behaviour;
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
    const edges = new Map<Transition, Edge>();
    const places = Array.from(outgoing(process).values(), (transitions, index): Place => {
      const place: Place = {
        process,
        index,
        base,
        own: undefined,
        edges: [],
        stale: new Uint8Array(transitions.length),
      };
      for (const transition of transitions) {
        const edge = { place, transition, index: place.edges.length, runs: 0, behaviour: undefined };
        place.edges.push(edge);
        edges.set(transition, edge);
      }
      return place;
    });
    this.edges.set(process.name, edges);
    this.places.set(process.name, places);
    const initial = this.place(process, process.initial);
    const locals = process.variables.flatMap((variable) => (variable.constant ? [] : variable.initial.map(point)));
    initial.own = [point(initial.index), ...locals];
    this.revisit(initial);
  }

  private run(edge: Edge): Behaviour | undefined {
    const { place, transition } = edge;
    const { process, base, own } = place;
    const step = new AbstractStep(this.model, process, (slot) => {
      if (slot >= base && slot - base < own!.length) return own![slot - base];
      this.watch(slot, edge);
      return this.bounds[slot];
    });
    const { sync } = transition;
    if (sync?.kind === "receive") this.watch(sync.channel, edge);
    const behaviour = step.run(transition, sync && this.messages.get(sync.channel));
    if (!behaviour) return undefined;
    if (sync?.kind === "send" && behaviour.transfer.length === sync.values.length) this.send(sync.channel, behaviour);
    for (const action of behaviour.transfer) this.store(action);
    for (const action of behaviour.effect) this.store(action);
    if (++edge.runs > RUNS_BEFORE_RELAY && behaviour.effect.length > LONG_EFFECT) this.relay(transition, behaviour);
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

  /**
   * An effect that shifts a queue moves a value on by one cell each time it runs. Taking its copies last to first moves
   * the value through all cells at once. That ignores what the guard knows, and can only widen the bounds.
   */
  private relay({ effect }: Transition, behaviour: Behaviour): void {
    for (let i = behaviour.effect.length; i-- > 0;) {
      const { writes } = behaviour.effect[i];
      const copied = this.copied(effect[i].value);
      const value = writes && copied && meet(copied, this.typeRange(writes.min));
      if (value) this.store({ writes, value });
    }
  }

  /** The bounds of an expression that only passes on a variable's value. */
  private copied(expr: Expr): Interval | undefined {
    if (expr.kind === "variable") return this.evaluate(expr).value;
    if (expr.kind !== "conditional") return undefined;
    const [a, b] = [this.copied(expr.whenTrue), this.copied(expr.whenFalse)];
    return a && b && hull(a, b);
  }

  private store({ writes, value }: Pick<Action, "writes" | "value">): void {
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
      this.revisit(target);
      return;
    }
    for (let i = 1; i < own.length; i++) {
      const value = evaluator.lookUp(base + i);
      const grown = target.index > source.index ? hull(own[i], value) : widen(own[i], value, this.typeRange(base + i));
      if (grown === own[i]) continue;
      own[i] = grown;
      this.revisit(target);
    }
  }

  private typeRange(index: number): Interval {
    const slot = this.slots.all[index];
    return slot.kind === "variable" ? TYPE_RANGE[slot.variable.type] : ANY;
  }

  private watch(source: number | string, edge: Edge): void {
    const readers = this.readers.get(source);
    if (readers) readers.add(edge);
    else this.readers.set(source, new Set([edge]));
  }

  private wake(source: number | string): void {
    this.readers.get(source)?.forEach(({ place, index }) => {
      place.stale[index] = 1;
      this.pending.add(place);
    });
  }

  private revisit(place: Place): void {
    place.stale.fill(1);
    this.pending.add(place);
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
