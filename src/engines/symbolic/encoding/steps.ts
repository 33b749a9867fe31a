// The steps of a model as terms. It follows the interpreter, rule for rule.

import { sendsOn } from "../../../analysis/steps.js";
import { TYPE_RANGE } from "../../../model/arithmetic.js";
import { not } from "../../../model/build.js";
import type { Expr, VariableRef } from "../../../model/expression.js";
import type { Model, Type } from "../../../model/model.js";
import { bufferAllows, isRendezvous, someCommitted } from "../../../model/readiness.js";
import { conflictingGlobal } from "../../../model/rendezvous.js";
import { type Move, movesOf, type Step } from "../../../semantics/interpreter.js";
import { type Case, inEachCase, type Place } from "./case.js";
import type { Layout } from "./layout.js";
import type { Term, Terms } from "./terms.js";

export interface Write {
  readonly level: number;
  /** Over the state before the step. */
  readonly value: Term;
}

/** One case of a step, where it does not fail. Without writes, it only picks out states. */
export interface Event {
  readonly guard: Term;
  /** From the top. */
  readonly writes: readonly Write[];
}

export interface Encoded extends Step {
  /** It is enabled where one of these holds, and no two do at once. */
  readonly enabled: readonly Term[];
  readonly failing: readonly Term[];
  readonly events: readonly Event[];
}

/** What a deadlocked system does. */
export const STUTTER: Step = { moves: [] };

export function productSteps(model: Model, system: readonly Step[]): Step[] {
  return movesOf(model.property!).flatMap((property) => {
    const { sync } = property.transition;
    if (!sync) return [...system, STUTTER].map(({ moves }) => ({ moves, property }));
    return sendsOn(model, sync.channel).map((send) => ({ moves: [send], property }));
  });
}

export class Encoder {
  private readonly model: Model;
  private readonly uncommitted: Expr;

  constructor(
    private readonly layout: Layout,
    private readonly terms: Terms,
  ) {
    this.model = layout.model;
    this.uncommitted = not(someCommitted(this.model));
  }

  /** `only` narrows where the step is enabled. */
  step(step: Step, only = this.terms.yes): Encoded {
    const { terms } = this;
    const moves = step.property ? [...step.moves, step.property] : step.moves;
    const cases = inEachCase(this.layout, terms, (run) => {
      for (const { process, transition } of moves) {
        const { slot, stateIndex } = run.slots.process(process.name);
        run.assume(run.before(slot), stateIndex.get(transition.from)!);
      }
      const allowed = moves.map((move) => this.allows(run, move, move !== step.property));
      const enabled = terms.and([only, ...allowed, ...run.conditions]);
      if (enabled !== terms.no) this.execute(run, step);
      const here = terms.and([enabled, ...run.conditions]);
      const guard = terms.and([here, terms.not(run.fault)]);
      return { enabled, failing: terms.and([here, run.fault]), guard, writes: guard === terms.no ? [] : writesOf(run) };
    });
    return {
      ...step,
      enabled: this.possible(cases.map(({ enabled }) => enabled)),
      failing: this.possible(cases.map(({ failing }) => failing)),
      events: cases.filter(({ guard }) => guard !== terms.no),
    };
  }

  /** The states where a condition is true, or where it is false, as a disjunction. Failing counts as either. */
  where(condition: Expr, truth: boolean): Term[] {
    const { terms } = this;
    const cases = inEachCase(this.layout, terms, (run) => {
      const value = run.value(condition);
      return terms.and([terms.or([truth ? value : terms.not(value), run.fault]), ...run.conditions]);
    });
    return this.possible(cases.flatMap((term) => (term.operator === "or" ? term.operands : term)));
  }

  private possible(conditions: readonly Term[]): Term[] {
    return [...new Set(conditions)].filter((term) => term !== this.terms.no);
  }

  /** A guard that fails counts as true. */
  private allows(run: Case, { process, transition: { from, guard, sync } }: Move, ofSystem: boolean): Term {
    const { terms, model } = this;
    const conditions = [];
    if (ofSystem && !process.committed.includes(from)) conditions.push(run.value(this.uncommitted));
    if (ofSystem && sync && !isRendezvous(model, sync)) conditions.push(run.value(bufferAllows(model, sync)));
    if (guard) {
      const { fault } = run;
      run.fault = terms.no;
      conditions.push(terms.or([run.value(guard), run.fault]));
      run.failIf(fault);
    }
    return terms.and(conditions);
  }

  private execute(run: Case, { moves: [move, receiver], property }: Step): void {
    const sync = move?.transition.sync;
    if (receiver && sync?.kind === "send") {
      if (conflictingGlobal(move.transition, receiver.transition)) return run.failIf(this.terms.yes);
      this.receive(run, receiver, (field) => this.sent(run, sync.channel, sync.values, field));
    } else if (sync && !isRendezvous(this.model, sync)) {
      if (sync.kind === "send") this.enqueue(run, sync.channel, sync.values);
      else this.dequeue(run, move, sync.channel);
    }
    for (const one of [receiver, move, property]) if (one) this.advance(run, one);
  }

  private advance(run: Case, { process, transition }: Move): void {
    const { slot, stateIndex } = run.slots.process(process.name);
    run.writes.set(slot, this.terms.constant(stateIndex.get(transition.to)!));
    for (const { target, value } of transition.effect) this.store(run, target, run.place(target), run.value(value));
  }

  private enqueue(run: Case, name: string, values: readonly Expr[]): void {
    const { channel, slot } = run.slots.channel(name);
    const place = { count: channel.capacity, index: run.splitIndex(run.read(slot), channel.capacity) };
    const message = values.map((_, field) => this.sent(run, name, values, field));
    message.forEach((value, field) => run.write({ ...place, first: slot + 1 + field, stride: values.length }, value));
    run.writes.set(slot, this.terms.binary(run.read(slot), "+", this.terms.yes));
  }

  private dequeue(run: Case, move: Move, name: string): void {
    const { channel, slot } = run.slots.channel(name);
    const fields = channel.types!.length;
    const last = slot + channel.capacity * fields;
    this.receive(run, move, (field) => run.read(slot + 1 + field));
    for (let cell = slot + 1; cell <= last; cell++) {
      run.writes.set(cell, cell + fields <= last ? run.read(cell + fields) : this.terms.no);
    }
    run.writes.set(slot, this.terms.binary(run.read(slot), "-", this.terms.yes));
  }

  private sent(run: Case, channel: string, values: readonly Expr[], field: number): Term {
    const type = run.slots.channel(channel).channel.types?.[field];
    const value = run.value(values[field]);
    return type ? this.wrapped(run, value, type) : value;
  }

  private receive(run: Case, { transition: { sync } }: Move, valueOf: (field: number) => Term): void {
    if (sync?.kind !== "receive") return;
    const places = sync.targets.map((target) => run.place(target));
    sync.targets.forEach((target, field) => this.store(run, target, places[field], valueOf(field)));
  }

  private store(run: Case, target: VariableRef, place: Place, value: Term): void {
    const { type } = run.slots.variable(target).variable;
    if (this.model.overflow === "wrap") return run.write(place, this.wrapped(run, value, type));
    run.failIf(run.outside(value, TYPE_RANGE[type].min, TYPE_RANGE[type].max));
    run.write(place, value);
  }

  private wrapped(run: Case, value: Term, type: Type): Term {
    const { terms } = this;
    if (run.outside(value, TYPE_RANGE[type].min, TYPE_RANGE[type].max) === terms.no) return value;
    if (type === "byte") return terms.binary(value, "&", terms.constant(255));
    return terms.binary(terms.binary(value, "<<", terms.constant(16)), ">>", terms.constant(16));
  }
}

/** A slot without a level is only ever given the value that it has. */
function writesOf(run: Case): Write[] {
  const writes: Write[] = [];
  for (const slot of run.writes.keys()) {
    const [level, value] = [run.layout.levelOf.get(slot), run.read(slot)];
    if (level !== undefined && value !== run.before(slot)) writes.push({ level, value });
  }
  return writes.sort((a, b) => a.level - b.level);
}
