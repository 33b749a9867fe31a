import { type Interval, TYPE_RANGE } from "../model/arithmetic.js";
import type { Expr, VariableRef } from "../model/expression.js";
import type { Model, Process, Transition } from "../model/model.js";
import { type Slots, slotsOf } from "../model/slots.js";
import { AbstractEvaluator, type Knowledge, learn, link, NOTHING_KNOWN } from "./abstract-evaluator.js";
import { includes, meet, point, ZERO } from "./interval.js";
import type { Location } from "./location.js";

/** One part of a transition: its guard, a value that it sends or receives, or an assignment. */
export interface Action {
  /** What its expressions may read, some of it perhaps more than once. */
  readonly reads: readonly Location[];
  /** It stores to one of these slots. */
  readonly writes?: Interval;
  /** What it stores or sends, or what the expression is worth. */
  readonly value: Interval;
  readonly fails: boolean;
}

/** What a transition may do. The lists stop short where it is sure to have failed. */
export interface Behaviour {
  readonly guard: Action;
  /** Whether the guard may be false. */
  readonly blocks: boolean;
  /** One action for each field of the message. */
  readonly transfer: readonly Action[];
  readonly effect: readonly Action[];
  /** Whether it may get to its end without failing. */
  readonly completes: boolean;
}

/** With more assignments than this, an effect is usually one that shifts a queue. */
export const LONG_EFFECT = 24;

/** Runs one transition over intervals, in the order of the interpreter. */
export class AbstractStep {
  readonly evaluator: AbstractEvaluator;
  private readonly slots: Slots;
  private stuck = false;
  private longEffect = false;

  constructor(
    private readonly model: Model,
    private readonly process: Process,
    standing: (slot: number) => Interval,
  ) {
    this.slots = slotsOf(model);
    this.evaluator = new AbstractEvaluator(this.slots, standing);
  }

  /** `message` bounds the fields of what may be received. Returns nothing if the transition is never enabled. */
  run(transition: Transition, message: readonly Interval[] | undefined): Behaviour | undefined {
    const { evaluator } = this;
    const { yes, no } = transition.guard ? evaluator.split(transition.guard) : { yes: NOTHING_KNOWN, no: undefined };
    const guard = this.finish(ZERO);
    if (!yes && !guard.fails) return undefined;
    const transfer: Action[] = [];
    const effect: Action[] = [];
    const { sync } = transition;
    this.stuck = !yes || (sync?.kind === "receive" && !message && this.process !== this.model.property);
    if (yes && !this.stuck) {
      evaluator.known = yes;
      if (sync?.kind === "send") this.send(sync.channel, sync.values, transfer);
      else if (sync && message) this.receive(sync.targets, message, transfer);
      if (this.process === this.model.property) this.forgetOthers();
      const { slot, stateIndex } = this.slots.process(this.process.name);
      evaluator.known = learn(evaluator.known, slot, point(stateIndex.get(transition.to)!));
    }
    this.longEffect = transition.effect.length > LONG_EFFECT;
    for (const { target, value } of transition.effect) {
      if (!this.stuck) effect.push(this.store(target, this.slotsOf(target), evaluator.value(value)));
    }
    return { guard, blocks: no !== undefined, transfer, effect, completes: !this.stuck };
  }

  evaluate(expr: Expr): Action {
    return this.finish(this.evaluator.value(expr));
  }

  /** In a rendezvous the receiver stores each field as it comes, and runs its effect before the sender does. */
  private send(name: string, values: readonly Expr[], into: Action[]): void {
    const { types, capacity } = this.slots.channel(name).channel;
    values.forEach((expr, field) => {
      const value = this.evaluator.value(expr);
      const type = types && TYPE_RANGE[types[field]];
      into.push(this.finish(type && !includes(type, value) ? type : value));
      if (capacity === 0) this.forgetOthers();
    });
    if (capacity === 0) this.forgetOthers();
  }

  private receive(targets: readonly VariableRef[], message: readonly Interval[], into: Action[]): void {
    const places = targets.map((target) => ({ slots: this.slotsOf(target), index: this.finish(ZERO) }));
    places.forEach(({ slots, index }, field) => {
      const stored = this.store(targets[field], slots, message[field]);
      into.push({ ...stored, reads: index.reads, fails: index.fails || stored.fails });
    });
  }

  private slotsOf(target: VariableRef): Interval | undefined {
    const { variable, slot } = this.slots.variable(target);
    const elements = this.evaluator.elements(target, variable.initial.length);
    return elements && { min: slot + elements.min, max: slot + elements.max };
  }

  private store(target: VariableRef, slots: Interval | undefined, computed: Interval): Action {
    const { evaluator } = this;
    const type = TYPE_RANGE[this.slots.variable(target).variable.type];
    const wraps = this.model.overflow === "wrap";
    const value = includes(type, computed) ? computed : wraps ? type : meet(computed, type);
    if (value !== computed && !wraps) evaluator.fails = true;
    if (!slots || !value) {
      this.stuck = true;
      return this.finish(ZERO);
    }
    const { known } = evaluator;
    if (!this.longEffect || slots.min < slots.max) evaluator.known = link(known, slots, value);
    else if (known.stores) known.stores.set(slots.min, value);
    else evaluator.known = link(known, slots, value, new Map());
    return this.finish(value, slots);
  }

  /** Another process has moved, so only what is known of this one's own slots still holds. */
  private forgetOthers(): void {
    const own = (fact: Knowledge | undefined): Knowledge => {
      if (!fact?.older) return NOTHING_KNOWN;
      const slot = this.slots.all[fact.slots.min];
      return "process" in slot && slot.process === this.process
        ? link(own(fact.older), fact.slots, fact.value)
        : own(fact.older);
    };
    this.evaluator.known = own(this.evaluator.known);
  }

  private finish(value: Interval, writes?: Interval): Action {
    const { evaluator } = this;
    const action = { reads: evaluator.reads, writes, value, fails: evaluator.fails };
    evaluator.reads = [];
    evaluator.fails = false;
    return action;
  }
}
