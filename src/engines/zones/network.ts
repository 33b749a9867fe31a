import { clockLimits } from "../../analysis/clock-limits.js";
import { invariantsOf, isStrict, limitsAbove, limitsBelow, requiredBy } from "../../model/clocks.js";
import type { ClockBound, Model, Process, Transition } from "../../model/model.js";
import { slotsOf, type State } from "../../model/slots.js";
import { type Meaning, meaningOf } from "../../semantics/evaluate.js";
import type { Step } from "../../semantics/interpreter.js";
import { atMost, below, type Bound, type Limits } from "./matrix.js";
import type { Timelines } from "./timelines.js";

/** Bounds variable `plus` minus variable `minus`. One is a clock, and the other its timeline. */
export interface Constraint {
  readonly plus: number;
  readonly minus: number;
  readonly bound: Bound;
}

/** A clock takes the value of a variable. That of its timeline resets it. */
export type Update = readonly [clock: number, source: number];

export interface Timing {
  readonly lines: readonly number[];
  readonly guard: readonly Constraint[];
  readonly resets: readonly Update[];
}

/** What depends on one process's control state, by its index. */
interface Automaton {
  readonly slot: number;
  readonly invariants: readonly (readonly Constraint[])[];
  readonly clocks: readonly { readonly clock: number; readonly lower: number[]; readonly upper: number[] }[];
}

/** A deadline's clocks, for the oldest entry first. */
interface Queue {
  readonly line: number;
  readonly clocks: readonly number[];
  readonly length: Meaning;
  readonly within: number;
}

/**
 * The clocks of a model, as the variables of a matrix: the timelines, then the clocks. Each variable is a moment with its
 * sign turned, a timeline's present or a clock's last reset, so that a clock's value is its variable minus its timeline's.
 */
export class Network {
  size: number;
  private readonly variables = new Map<string, number>();
  private readonly timings = new Map<Transition, Timing>();
  private readonly automata: readonly Automaton[];
  private readonly queues: readonly Queue[];

  constructor(
    readonly model: Model,
    readonly timelines: Timelines,
  ) {
    this.size = timelines.count;
    this.automata = model.processes.flatMap((process) => (process.clocks ? this.automaton(process) : []));
    this.queues = (model.deadlines ?? []).map(({ process, capacity, length, within }) => ({
      line: timelines.ofProcess(process),
      clocks: Array.from({ length: capacity }, () => this.size++),
      length: meaningOf(length, slotsOf(model)),
      within,
    }));
    for (const process of model.processes) {
      for (const transition of process.transitions) {
        const lines = timelines.ofTransition(transition);
        const resets = (transition.resets ?? []).map((clock): Update => [this.variable(process, clock), lines[0]]);
        this.timings.set(transition, {
          lines,
          guard: this.constraints(process, requiredBy(process, transition)),
          resets,
        });
      }
    }
  }

  /** In a zone whose timelines are merged, the present is variable 0 and the clocks follow it. */
  merged(variable: number): number {
    return Math.max(0, variable + 1 - this.timelines.count);
  }

  constraints(process: Process, bounds: readonly ClockBound[]): Constraint[] {
    return bounds.flatMap((one) => {
      const [clock, line] = [this.variable(process, one.clock), this.timelines.ofProcess(process.name)];
      const bound = isStrict(one) ? below : atMost;
      return [
        ...(limitsAbove(one) ? [{ plus: clock, minus: line, bound: bound(one.limit) }] : []),
        ...(limitsBelow(one) ? [{ plus: line, minus: clock, bound: bound(-one.limit) }] : []),
      ];
    });
  }

  timing({ moves }: Step): Timing {
    const first = this.timings.get(moves[0].transition)!;
    if (moves.length === 1) return first;
    const second = this.timings.get(moves[1].transition)!;
    return {
      lines: first.lines.concat(second.lines),
      guard: first.guard.concat(second.guard),
      resets: first.resets.concat(second.resets),
    };
  }

  /** What a step does to the clocks, in order. */
  updates({ resets }: Timing, before: State, after: State): readonly Update[] {
    if (this.queues.length === 0) return resets;
    const updates = [...resets];
    for (const queue of this.queues) {
      const { line, clocks } = queue;
      const [had, has] = [lengthIn(queue, before), lengthIn(queue, after)];
      for (let i = had; i < has; i++) updates.push([clocks[i], line]);
      for (let i = 0; i < has && has < had; i++) updates.push([clocks[i], clocks[i + had - has]]);
    }
    return updates;
  }

  /** The oldest entry of a queue is the first to be due. */
  invariants(state: State): Constraint[] {
    const constraints: Constraint[] = [];
    for (const { slot, invariants } of this.automata) for (const one of invariants[state[slot]]) constraints.push(one);
    for (const queue of this.queues) {
      if (lengthIn(queue, state))
        constraints.push({ plus: queue.clocks[0], minus: queue.line, bound: atMost(queue.within) });
    }
    return constraints;
  }

  /** Writes what the clocks may yet be compared with, by their merged numbers. */
  limits(state: State, into: Limits): void {
    for (const { slot, clocks } of this.automata) {
      for (const { clock, lower, upper } of clocks) {
        into.lower[this.merged(clock)] = lower[state[slot]];
        into.upper[this.merged(clock)] = upper[state[slot]];
      }
    }
    for (const queue of this.queues) {
      const length = lengthIn(queue, state);
      queue.clocks.forEach((clock, i) => {
        into.lower[this.merged(clock)] = -Infinity;
        into.upper[this.merged(clock)] = i < length ? queue.within : -Infinity;
      });
    }
  }

  private automaton(process: Process): Automaton {
    const { name, states } = process;
    const byState = (limits: ReadonlyMap<string, number>): number[] => states.map((at) => limits.get(at) ?? -Infinity);
    const clocks = process.clocks!.map((clock) => {
      this.variables.set(`${name} ${clock.name}`, this.size);
      const { lower, upper } = clockLimits(process, clock.name);
      return { clock: this.size++, lower: byState(lower), upper: byState(upper) };
    });
    const invariants = states.map((state) => this.constraints(process, invariantsOf(process, state)));
    return { slot: slotsOf(this.model).process(name).slot, invariants, clocks };
  }

  private variable({ name }: Process, clock: string): number {
    return this.variables.get(`${name} ${clock}`)!;
  }
}

function lengthIn({ length }: Queue, state: State): number {
  return length((slot) => state[slot]);
}
