/**
 * Turns clocks into counters. One transition ticks them all while the
 * invariants allow, and each stops one past its greatest constant. Without strict bounds, the result has the same
 * sequences of steps as dense time.
 */
import { clockLimits, greatestLimit } from "../../src/analysis/clock-limits.js";
import { fits, TYPE_RANGE } from "../../src/model/arithmetic.js";
import {
  all,
  assign,
  binary,
  buildProcess,
  FALSE,
  globalRef,
  inState,
  literal,
  not,
  strengthenGuard,
  TRUE,
} from "../../src/model/build.js";
import { clockBounds, isTimed, requiredBy, strictBound } from "../../src/model/clocks.js";
import { error, InputError } from "../../src/model/diagnostic.js";
import type { Expr, VariableRef } from "../../src/model/expression.js";
import type { Assignment, ClockBound, Deadline, Model, Process, Transition, Variable } from "../../src/model/model.js";
import { freshNames } from "../../src/model/names.js";
import { balancedAny } from "../../src/model/readiness.js";
import type { Position } from "../../src/model/source.js";
import { isGlobal, mapTransitions, subexpressions, targets } from "../../src/model/traverse.js";
import { zeroed } from "../store-buffers/buffer.js";
import type { Buffered } from "../store-buffers/insert.js";

export interface Ticking {
  /** How long a tick takes. It divides every constant. */
  readonly unit: number;
  /** Whether ticks go on once no counter moves. If not, a state in which waiting helps nobody is a deadlock. */
  readonly endless: boolean;
}

/** What can be reached does not depend on the scale. But a deadlock may lie between two constants, and so may a run. */
export function tickingFor(model: Model, sees: { deadlock: boolean; runs: boolean }): Ticking {
  if (sees.deadlock && sees.runs) {
    const message =
      "one digitised model cannot show both deadlocks and infinite runs, as time passes for ever on those";
    throw new InputError(error("timed-model", message, undefined, "leave out --deadlock or the temporal property"));
  }
  return { unit: sees.deadlock || sees.runs ? 1 : commonUnit(model), endless: sees.runs };
}

function commonUnit({ processes, deadlines = [] }: Model): number {
  const divisor = (a: number, b: number): number => (b === 0 ? a : divisor(b, a % b));
  const limits = processes.flatMap(clockBounds).map(({ limit }) => limit);
  return [...limits, ...deadlines.map(({ within }) => within)].reduce(divisor, 0) || 1;
}

/** How many values the counters of the processes' clocks can have together. */
export function countersOf(model: Model): number {
  const unit = commonUnit(model);
  const values = model.processes.flatMap((one) =>
    (one.clocks ?? []).map(({ name }) => greatestLimit(one, name) / unit + 2),
  );
  return values.reduce((product, count) => product * count, 1);
}

/** The counters follow the other globals, so the queues are read from a state as before. */
export function digitiseBuffered(buffered: Buffered, ticking: Ticking): Buffered {
  const { model } = buffered;
  return { ...buffered, model: digitise(model, ticking), digitised: { from: model, ...ticking } };
}

/** Digitises a variant of a model with buffers, such as one with other guards, if that model was and as it was. */
export function alikeInTime(variant: Model, { digitised }: Buffered): Model {
  return digitised ? digitise({ ...variant, deadlines: digitised.from.deadlines }, digitised) : variant;
}

export function digitise(model: Model, ticking: Ticking): Model {
  const strict = strictBound(model);
  if (strict) {
    const message = "a strict bound needs dense time, and this needs time in whole units";
    const hint = "write it with <= or >=; with strict bounds, zones decide invariants, assertions and run-time errors";
    throw new InputError(error("strict-bound", message, strict.position, hint));
  }
  return isTimed(model) ? new Digitising(model, ticking).model() : model;
}

/** What a tick does to one counter. */
interface Count {
  readonly counter: VariableRef;
  /** 1 if it rises, else 0. */
  readonly rises: Expr;
}

class Digitising {
  private readonly fresh: (wanted: string) => string;
  private readonly variables: Variable[] = [];
  private readonly counts: Count[] = [];
  /** Where one of these is true, time cannot pass. */
  private readonly stops: Expr[] = [];
  /** For each deadline, how long each entry has waited: oldest first, and 0 where there is none. */
  private readonly ages: readonly VariableRef[][];

  constructor(
    private readonly source: Model,
    private readonly ticking: Ticking,
  ) {
    this.fresh = freshNames(source);
    this.ages = (source.deadlines ?? []).map((deadline) => this.age(deadline));
  }

  model(): Model {
    const { source } = this;
    const { unit, endless } = this.ticking;
    const processes = source.processes.map((process) => this.process(process));
    const [name, state] = [this.fresh("Time"), this.fresh("passing")];
    const guard = all([
      not(balancedAny(this.stops)),
      endless ? TRUE : balancedAny(this.counts.map(({ rises }) => rises)),
    ]);
    const tick: Transition = {
      from: state,
      to: state,
      guard: guard === TRUE ? undefined : guard,
      effect: this.counts.map(({ counter, rises }) => assign(counter, binary(counter, "+", rises))),
      origin: { kind: "tick" },
    };
    return {
      ...source,
      variables: [...source.variables, ...this.variables],
      processes: [...processes, buildProcess({ name, states: [state], transitions: [tick] })],
      deadlines: undefined,
      notes: [...source.notes, `Clocks are counters. Each step of the process ${name} takes ${unit}.`],
    };
  }

  private process(process: Process): Process {
    const { name, clocks = [], invariants = [] } = process;
    const counters = new Map(clocks.map((clock) => [clock.name, this.clock(process, clock.name, clock.position)]));
    const test = ({ clock, operator, limit }: ClockBound): Expr =>
      binary(counters.get(clock)!.counter, operator, literal(limit / this.ticking.unit));
    for (const bound of invariants)
      this.stops.push(all([inState(name, bound.state), test({ ...bound, operator: ">=" })]));
    const counted = mapTransitions(process, (transition) => {
      const { from, to, effect, resets = [] } = transition;
      const cleared = [...counters].flatMap(([clock, { counter, matters }]) =>
        (matters(to) ? resets.includes(clock) : matters(from)) ? [assign(counter, FALSE)] : [],
      );
      const plain = { ...transition, clockGuard: undefined, resets: undefined };
      return strengthenGuard(
        { ...plain, effect: [...effect, ...cleared, ...this.dequeue(transition)] },
        all(requiredBy(process, transition).map(test)),
      );
    });
    return { ...counted, clocks: undefined, invariants: undefined };
  }

  /** It stays 0 in the states where its value cannot matter. */
  private clock(
    process: Process,
    clock: string,
    position?: Position,
  ): { counter: VariableRef; matters(state: string): boolean } {
    const { name, states } = process;
    const ceiling = greatestLimit(process, clock) / this.ticking.unit + 1;
    const counter = this.declare(`${clock}_${name}`, name, ceiling, position);
    const { lower, upper } = clockLimits(process, clock);
    const matters = (state: string): boolean => lower.has(state) || upper.has(state);
    const resting = states.filter((state) => !matters(state)).map((state) => inState(name, state));
    this.counts.push({ counter, rises: all([binary(counter, "<", literal(ceiling)), not(balancedAny(resting))]) });
    return { counter, matters };
  }

  private age({ name, process, length, capacity, within }: Deadline): VariableRef[] {
    const ceiling = within / this.ticking.unit;
    const label = name.replace(/\W+/g, "_").replace(/_$/, "");
    const ages = Array.from({ length: capacity }, (_, i) => this.declare(`waited${i + 1}_${label}`, process, ceiling));
    ages.forEach((counter, i) => this.counts.push({ counter, rises: binary(length, ">", literal(i)) }));
    this.stops.push(all([length, binary(ages[0], ">=", literal(ceiling))]));
    return ages;
  }

  /** A flush takes the oldest entry, and a write may discard them all. A new entry finds its age at 0. */
  private dequeue(transition: Transition): Assignment[] {
    const { origin } = transition;
    if (origin.kind === "flush") {
      return (this.ages[origin.queue] ?? []).map((age, i, ages) => assign(age, ages[i + 1] ?? FALSE));
    }
    const written = targets(transition).filter(isGlobal);
    return (this.source.deadlines ?? []).flatMap(({ length }, queue) => {
      const parts = subexpressions(length).filter(isGlobal);
      if (!written.some((target) => parts.some((part) => mayBeSame(target, part)))) return [];
      return this.ages[queue].map((age) => assign(age, binary(age, "*", binary(length, ">", FALSE))));
    });
  }

  private declare(wanted: string, process: string, ceiling: number, position?: Position): VariableRef {
    if (!fits(ceiling, "int")) {
      const message = `in whole units, time would have to be counted to ${ceiling}, and a counter ends at ${TYPE_RANGE.int.max}`;
      throw new InputError(error("timed-model", message, position, "choose a longer unit of time"));
    }
    const name = this.fresh(wanted);
    this.variables.push(zeroed(name, fits(ceiling, "byte") ? "byte" : "int", { role: "clock", process }));
    return globalRef(name);
  }
}

function mayBeSame(a: VariableRef, b: VariableRef): boolean {
  const differ = a.index?.kind === "literal" && b.index?.kind === "literal" && a.index.value !== b.index.value;
  return a.name === b.name && !differ;
}
