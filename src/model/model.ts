import type { Expr, VariableRef } from "./expression.js";
import type { Position } from "./source.js";

/** A system of asynchronous processes, with every name resolved. Passes map one model to another. */
export interface Model {
  readonly variables: readonly Variable[];
  readonly channels: readonly Channel[];
  /** The system. The property process is not among these, and they never read it. */
  readonly processes: readonly Process[];
  /** An automaton for the negated property, which steps together with the system. */
  readonly property?: Process;
  /** Not in DVE. A run is accepted only if it also visits each of these sets infinitely often. */
  readonly acceptance: readonly AcceptanceSet[];
  /** Not in DVE. One for each store queue, numbered as in `FlushOrigin`, if stores must land in time. */
  readonly deadlines?: readonly Deadline[];
  /** What storing a value outside its variable's type does. */
  readonly overflow: "error" | "wrap";
  /** Lines of the comment that the printed model opens with. */
  readonly notes: readonly string[];
  /** The options that the file's own annotations give. */
  readonly directives?: readonly Directive[];
}

/** Stands for the option of its name. It is text, which is read against the model that is checked. */
export interface Directive {
  readonly kind: "invariant" | "ltl" | "ctl" | "deadlock" | "fair" | "memory";
  /** Empty for a switch. */
  readonly text: string;
  /** Where the text starts. */
  readonly position?: Position;
}

export type Type = "byte" | "int";

export interface Variable {
  readonly name: string;
  readonly type: Type;
  readonly constant: boolean;
  readonly array: boolean;
  /** One value for each element; a scalar has one. */
  readonly initial: readonly number[];
  /** A global that exists for the property: it is never buffered, never a fence, and no shared access. */
  readonly ghost?: boolean;
  /** Absent from the user's own variables. */
  readonly origin?: VariableOrigin;
  readonly position?: Position;
}

/** What a generated variable is for, and which of the user's processes and variables it serves. */
export interface VariableOrigin {
  /** A `scratch` variable is 0 between steps, and a `mirror` repeats what the rest of the state says. */
  readonly role: "buffer" | "scratch" | "mirror" | "split" | "fairness" | "clock";
  readonly process?: string;
  readonly variable?: string;
}

export interface Channel {
  readonly name: string;
  /** Absent from an untyped channel. */
  readonly types?: readonly Type[];
  /** 0 for a rendezvous. */
  readonly capacity: number;
  readonly position?: Position;
}

export interface Process {
  readonly name: string;
  readonly variables: readonly Variable[];
  readonly states: readonly string[];
  readonly initial: string;
  readonly accepting: readonly string[];
  readonly committed: readonly string[];
  /** A state without steps is no deadlock if every process is in one of these. */
  readonly ends?: readonly string[];
  readonly assertions: readonly Assertion[];
  /**
   * Not in DVE, and not printed. Claims that no step feels a bound which a pass imposed. Breaking one, or failing to
   * evaluate it, is no violation, but a verdict of "holds" is then not exact.
   */
  readonly bounds: readonly Assertion[];
  /** They start at 0, and all clocks of a model run at one rate. No expression names them. */
  readonly clocks?: readonly Clock[];
  readonly invariants?: readonly StateInvariant[];
  readonly transitions: readonly Transition[];
  readonly position?: Position;
}

/** Claims the condition whenever the process is in the state. */
export interface Assertion {
  readonly state: string;
  readonly condition: Expr;
  readonly position?: Position;
}

export interface Transition {
  readonly from: string;
  readonly to: string;
  readonly guard?: Expr;
  readonly sync?: Sync;
  readonly effect: readonly Assignment[];
  /** What its annotations ask of store buffers. */
  readonly orderings?: readonly Ordering[];
  /** All must hold. They are tested before the guard. */
  readonly clockGuard?: readonly ClockBound[];
  /** The clocks that it sets to 0. */
  readonly resets?: readonly string[];
  /** Not in DVE. Indices of the acceptance sets that a step with this transition visits. */
  readonly marks?: readonly number[];
  /** Passes hand this very object on, so its identity finds a step again in an earlier model. */
  readonly origin: TransitionOrigin;
  readonly position?: Position;
}

export type Ordering =
  /** With a `part`, it stands within the step, and counts only once that is split. */
  | { readonly kind: "fence" | "sfence"; readonly part?: number }
  | { readonly kind: "atomic"; readonly variable: string }
  /** A fence, with all its writes atomic. */
  | { readonly kind: "locked" }
  /** A fence that then waits until each other process has had empty queues at some moment. */
  | { readonly kind: "membarrier" };

export type TransitionOrigin = UserOrigin | FlushOrigin | { readonly kind: "generated" | "tick" };

export interface UserOrigin {
  readonly kind: "user";
  readonly process: string;
  /** Counts from 1 within the process, in source order. */
  readonly transition: number;
  /** Of a step that is split into single accesses. It counts from 1, and part 0 drops what the guard has read. */
  readonly part?: number;
  /** The part only reads for a guard, so fairness does not count it as a move. */
  readonly tentative?: boolean;
}

/** Moves the oldest entry of one of a process's store queues to memory. */
export interface FlushOrigin {
  readonly kind: "flush";
  readonly process: string;
  /** Numbers the queues of the whole model from 0. */
  readonly queue: number;
  /** Where a summary stands for the queue: whether more copies of the store remain, and which duties this fulfils. */
  readonly summary?: { readonly repeats: boolean; readonly duties: readonly number[] };
}

export type Sync =
  | { readonly kind: "send"; readonly channel: string; readonly values: readonly Expr[]; readonly position?: Position }
  | {
      readonly kind: "receive";
      readonly channel: string;
      readonly targets: readonly VariableRef[];
      readonly position?: Position;
    };

export interface Assignment {
  readonly target: VariableRef;
  readonly value: Expr;
  readonly position?: Position;
}

/** A step visits the set if it starts where `states` is true, or if one of its transitions bears the set's mark. */
export interface AcceptanceSet {
  readonly name: string;
  readonly states: Expr;
}

export interface Clock {
  readonly name: string;
  readonly position?: Position;
}

/** Compares a clock of the process with a whole number from 0 up. */
export interface ClockBound {
  readonly clock: string;
  readonly operator: "<" | "<=" | "==" | ">=" | ">";
  readonly limit: number;
  readonly position?: Position;
}

/** A bound from above. The process is in the state only while it holds. */
export interface StateInvariant extends ClockBound {
  readonly state: string;
}

/** Time passes only while no entry of a queue has waited longer than `within`. Entries leave oldest first. */
export interface Deadline {
  readonly name: string;
  /** Whose steps and flushes change the length. One step only adds entries, or flushes one, or discards them all. */
  readonly process: string;
  readonly length: Expr;
  readonly capacity: number;
  readonly within: number;
}
