/** A counterexample in the terms of the user's model. It is plain data, from which every report is made. */
export interface Story {
  readonly kind: "invariant" | "assertion" | "deadlock" | "error" | "ltl" | "ctl";
  readonly message: string;
  /** Of the broken claim or the failing expression. */
  readonly place?: Place;
  /** Control states, variables and channels. */
  readonly initial: readonly Binding[];
  readonly prefix: readonly Event[];
  /** Repeats for ever. Empty unless the kind is "ltl" or "ctl", and also then if the prefix alone breaks the formula. */
  readonly cycle: readonly Event[];
}

export interface Place {
  readonly file: string;
  readonly line: number;
  readonly column: number;
  /** The source text, on one line. */
  readonly text: string;
}

/** A number, the name of a control state, or the messages in a channel, such as `[1, 2]`. */
export type Value = number | string;

export interface Binding {
  readonly kind: "control" | "global" | "local" | "channel";
  /** `P`, `x`, `a[2]`, `P->v` or `c`. */
  readonly name: string;
  readonly value: Value;
}

export interface Change extends Binding {
  readonly before: Value;
}

export type Event = StepEvent | FlushEvent | StutterEvent | DelayEvent;

interface EventBase {
  /** Counts from 1, through the prefix and then the cycle. */
  readonly number: number;
  /** In memory, locals, channels and control states. */
  readonly changes: readonly Change[];
  /** Afterwards, queue by queue and oldest first. */
  readonly pending: readonly Store[];
}

/** A transition of the user's model. */
export interface Action {
  readonly process: string;
  /** Counts from 1 within the process, as in a placement. */
  readonly transition: number;
  /** Of a step that is split, from 1. In part 0 the process drops what it has read for the guard. */
  readonly part?: number;
  readonly from: string;
  readonly to: string;
  readonly place?: Place;
}

/** In a rendezvous, the event's own action is the sender's. */
export interface StepEvent extends EventBase, Action {
  readonly kind: "step";
  /** The receiver. */
  readonly partner?: Action;
  /** Both sides' accesses to globals, in order. A read that only repeats an earlier one is left out. */
  readonly reads: readonly Read[];
  readonly writes: readonly Write[];
  readonly lost: readonly Loss[];
  /** Where accesses are reordered: the earlier ones of its process that have yet to be performed. */
  readonly overtakes?: readonly Overtaken[];
  /** Why the step fails, if it does. It then changes nothing. */
  readonly error?: string;
}

export interface Overtaken {
  readonly place: Place;
  /** The number of the event that performs it, if the run gets that far. */
  readonly event?: number;
}

export interface FlushEvent extends EventBase {
  readonly kind: "flush";
  /** The owner of the buffer. */
  readonly process: string;
  readonly store: Store;
}

/** The system is deadlocked, and stays as it is. */
export interface StutterEvent extends EventBase {
  readonly kind: "stutter";
}

/** Time passes, in a timed model. Every other event takes none. */
export interface DelayEvent extends EventBase {
  readonly kind: "delay";
  readonly delay: number;
  /** Since the start of the run, afterwards. */
  readonly time: number;
}

/** One process's access to an element of a global. */
export interface MemoryAccess {
  readonly process: string;
  readonly transition: number;
  readonly variable: string;
  /** 0 for a scalar. */
  readonly element: number;
  /** `x` or `a[2]`. */
  readonly location: string;
  readonly value: number;
  /** Stands in for `value` if that is an address, or too large to be exact. */
  readonly shown?: string;
}

/** A write that went into a buffer. */
export interface Store extends MemoryAccess {
  readonly queue: string;
  /** The number of the event that issued it. */
  readonly event: number;
  /** For a store that is pending when the cycle starts: the event of the cycle that issues it in later rounds. */
  readonly reissuedBy?: number;
}

export interface Read extends MemoryAccess {
  readonly from: "buffer" | "memory";
  /** Other processes' pending stores to this location. The read is stale if there are any, though their values may equal its own. */
  readonly missed: readonly Store[];
}

export interface Write extends MemoryAccess {
  /** `direct` goes to memory without being placed so: there is no buffer, or a later atomic write takes it along. */
  readonly route: "buffered" | "atomic" | "direct";
}

/** A value that never reaches memory: a write met a full queue, or an atomic write went past it. */
export interface Loss {
  readonly how: "replaced" | "discarded";
  readonly store: Store;
}
