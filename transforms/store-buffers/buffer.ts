/** What the pass asks of one process's store buffer. TSO and PSO differ only behind this interface. */
import type { Expr, VariableRef } from "../../src/model/expression.js";
import { flatMap, times } from "../../src/model/lists.js";
import type { AcceptanceSet, Assignment, FlushOrigin, Type, Variable, VariableOrigin } from "../../src/model/model.js";
import type { Slots } from "../../src/model/slots.js";
import { constantValue, fixedElement } from "./indices.js";
import { bufferedWrites, type Plan, type Write } from "./plan.js";

/** An element of a global; element 0 of a scalar. */
export interface Location {
  readonly variable: string;
  readonly element: number;
}

export interface Entry extends Location {
  readonly value: number;
}

export interface QueueLayout {
  readonly owner: string;
  /** For people: `P` under TSO, `P:x` or `P:a[1]` under PSO. */
  readonly name: string;
  /** Absent if the queue takes all its owner's stores. */
  readonly location?: Location;
  readonly capacity: number;
  readonly empty: Expr;
  /** The number of entries, if the state tells it. */
  readonly length?: Expr;
  /** The ways to move the oldest entry to memory. Except in a summary, at most one is enabled. */
  readonly flushes: readonly Flush[];
  /** Of a summary: what flush fairness asks of it. A flush names the duties that it fulfils. */
  readonly duties?: readonly AcceptanceSet[];
  /** The entries, oldest first. */
  decode(valueOf: (reference: VariableRef) => number): Entry[];
}

export interface Flush extends Pick<FlushOrigin, "summary"> {
  readonly guard: Expr;
  readonly effect: readonly Assignment[];
}

/** A place where a read may find a pending value. */
export interface Hit {
  readonly test: Expr;
  readonly value: Expr;
}

/** Where a buffered write will go, as far as the state before the step tells. Its index cannot fail. */
export interface Aim {
  readonly variable: string;
  /** Absent if the element is not known until the step runs. */
  readonly target?: VariableRef;
}

/** The references given to these methods name globals, and their indices already read through the buffer. */
export interface StoreBuffer {
  readonly queues: readonly QueueLayout[];
  /** Of a summary that may run out of slots: true from then on. */
  readonly overflowed?: Expr;
  /** Newest first. */
  hits(reference: VariableRef): Hit[];
  push(target: VariableRef, value: Expr, plan: Plan): Assignment[];
  /** An atomic write. Without a value, memory has been written already. */
  bypass(target: VariableRef, value?: Expr): Assignment[];
  storeFence(): Assignment[];
  /** Whether earlier store fences let the step's atomic writes go to memory. */
  inOrder(plan: Plan): Expr;
  /** False while the step has to wait because queues are bounded. */
  hasRoom(plan: Plan, aims: readonly Aim[]): Expr;
  /** True whenever one of the writes would meet a full queue. */
  overflows(aims: readonly Aim[]): Expr;
}

/** What a buffer is built from. */
export interface Owner {
  readonly name: string;
  readonly plans: readonly Plan[];
  /** Of the source model. */
  readonly slots: Slots;
  /** Adds a global to the model, and returns its fresh name. */
  declare(variable: Variable): string;
  /** A local for use within a step, which must leave it 0. */
  scratch(purpose: string, type: Type): VariableRef;
}

export function zeroed(name: string, type: Type, origin: VariableOrigin, length?: number): Variable {
  return { name, type, constant: false, array: length !== undefined, initial: times(length ?? 1, () => 0), origin };
}

/** The part of a global that a process may have in its buffer. */
export interface Footprint {
  readonly variable: Variable;
  /** In ascending order. */
  readonly elements: ReadonlySet<number>;
  /** Whether some write computes its index, so that all elements count. */
  readonly computed: boolean;
  /** Bounds the values written. It is infinite unless they are all constants from 0 up. */
  readonly greatest: number;
}

export function footprints({ plans, slots }: Owner): Footprint[] {
  const written = new Map<Variable, Write[]>();
  for (const write of flatMap(plans, bufferedWrites)) {
    const { variable } = slots.variable(write.target);
    if (!written.has(variable)) written.set(variable, []);
    written.get(variable)!.push(write);
  }
  return [...written].map(([variable, writes]) => {
    const fixed = writes
      .map(({ target }) => fixedElement(target, slots))
      .filter((element) => element !== undefined)
      .sort((a, b) => a - b);
    const computed = fixed.length < writes.length;
    const values = writes.map(({ value }) => (value && constantValue(value, slots)) ?? Infinity);
    const greatest = values.reduce((most, value) => Math.max(most, value < 0 ? Infinity : value), 0);
    return { variable, computed, greatest, elements: new Set(computed ? variable.initial.keys() : fixed) };
  });
}

/** Whether the reference can name a location of the footprint. */
export function touches({ elements }: Footprint, reference: VariableRef, slots: Slots): boolean {
  const element = fixedElement(reference, slots);
  return element === undefined || elements.has(element);
}
