/**
 * Runs the user's model with the store buffers beside its state. Unlike the model that the pass builds, it takes the
 * placement anew at each step, so that one replay can speak for many placements.
 */
import type { VariableRef } from "../../src/model/expression.js";
import type { Model, Process } from "../../src/model/model.js";
import { barrierStates, bears } from "../../src/model/placement.js";
import type { State } from "../../src/model/slots.js";
import { brokenClaim } from "../../src/semantics/claims.js";
import { type Access, Fault, Interpreter, type Move, type Step } from "../../src/semantics/interpreter.js";
import type { Query } from "../../src/semantics/trace.js";
import type { Sensitivity } from "../store-buffers/losses.js";
import { bufferedWrites, type BufferOptions, type Plan, type Write } from "../store-buffers/plan.js";
import { tsoCapacity } from "../store-buffers/tso.js";

export interface Entry {
  readonly owner: Process;
  readonly queue: number;
  readonly slot: number;
  readonly value: number;
  /** How many store fences have followed it. */
  readonly age: number;
}

/** One of the two has had pending stores at every moment since the caller reached a state with a membarrier. */
type Wait = readonly [caller: Process, writer: Process];

/** Equal configurations are the same object. */
export interface Configuration {
  readonly id: number;
  readonly memory: State;
  /** Queue by queue, oldest first. */
  readonly entries: readonly Entry[];
  readonly awaited: readonly Wait[];
}

/** A step that ran: where it led, and the queue that each of its buffered writes went to. */
export interface Fired {
  readonly to: Configuration;
  readonly queues: ReadonlyMap<Write, number>;
}

export class StoreMachine implements Access {
  readonly initial: Configuration;
  readonly interpreter: Interpreter;
  private readonly known = new Map<string, Configuration>();
  private readonly enabled: Step[][] = [];
  private readonly capacities: ReadonlyMap<Process, number>;
  private readonly barriers: ReadonlyMap<Process, readonly string[]>;
  private entries: readonly Entry[] = [];
  /** The writes that each move of the current step has yet to do. */
  private remaining = new Map<Move, Write[]>();
  private queues = new Map<Write, number>();
  private waits = false;

  constructor(
    readonly model: Model,
    readonly options: BufferOptions,
    /** A step waits rather than lose a value that this notices. */
    private readonly sensitivity?: Sensitivity,
  ) {
    this.interpreter = new Interpreter(model, this);
    this.initial = this.intern(this.interpreter.initial, [], []);
    const { slots } = this.interpreter;
    this.capacities = new Map(model.processes.map((p) => [p, tsoCapacity(p.transitions, options.depth, slots)]));
    this.barriers = new Map(model.processes.map((p) => [p, barrierStates(p)]));
  }

  /** Under TSO the slot does not matter. */
  queueOf(owner: Process, slot = 0): number {
    const { slots } = this.interpreter;
    return slots.process(owner.name).slot * slots.all.length + (this.options.memory === "tso" ? 0 : slot);
  }

  /** The steps whose guards and channels allow them, whether or not a placement would hold them back. */
  steps(at: Configuration): readonly Step[] {
    this.entries = at.entries;
    return (this.enabled[at.id] ??= this.interpreter.systemSteps(at.memory));
  }

  committed({ memory }: Configuration): Process[] {
    return this.interpreter.committed(memory);
  }

  /** Whether an invariant or an assertion is false, or fails. */
  isUnsafe({ memory, entries }: Configuration, { invariants }: Query): boolean {
    return !!brokenClaim(
      this.interpreter,
      invariants,
      memory,
      (reader, slot) => newest(entries, reader, slot) ?? memory[slot],
    );
  }

  /** The entry to flush next so that this one gets out, unless another process is committed. */
  nextFor(at: Configuration, entry: Entry): Entry | undefined {
    const committed = this.committed(at);
    if (committed.length > 0 && !committed.includes(entry.owner)) return undefined;
    const head = at.entries.find(({ queue }) => queue === entry.queue)!;
    return at.entries.reduce(
      (next, other) => (other.owner === next.owner && other.age > next.age ? other : next),
      head,
    );
  }

  flush({ memory, entries, awaited }: Configuration, entry: Entry): Configuration {
    return this.intern(memory.with(entry.slot, entry.value), entries.toSpliced(entries.indexOf(entry), 1), awaited);
  }

  /** The most entries that the process may have pending for the step to start. */
  mostPending(process: Process, plan: Plan): number {
    if (plan.drains) return 0;
    return this.options.memory === "tso" ? this.capacities.get(process)! - bufferedWrites(plan).length : Infinity;
  }

  /** Nothing if the step is disabled or has to wait. There is a plan for each move. */
  fire(at: Configuration, moves: readonly Move[], plans: readonly Plan[]): Fired | Fault | undefined {
    const same = (step: Step): boolean =>
      step.moves.length === moves.length && moves.every(({ transition }, i) => transition === step.moves[i].transition);
    if (!this.steps(at).some(same) || moves.some(({ process }, i) => this.holdsBack(at, process, plans[i]))) return;
    this.entries = moves.reduce((all, move, i) => (plans[i].storeFence ? aged(all, move.process) : all), at.entries);
    this.remaining = new Map(moves.map((move, i) => [move, [...plans[i].writes]]));
    this.queues = new Map();
    this.waits = false;
    const memory = this.interpreter.fire(at.memory, { moves });
    if (this.waits) return undefined;
    // A step that fails has not shown whether its later writes would have made it wait.
    if (memory instanceof Fault) return this.entries.some(({ age }) => age > 0) ? undefined : memory;
    const entries = this.entries.toSorted((a, b) => a.queue - b.queue);
    return { to: this.intern(memory, entries, this.awaitedAfter(at, moves)), queues: this.queues };
  }

  read(state: State, slot: number, { process }: Move): number {
    return newest(this.entries, process, slot) ?? state[slot];
  }

  write(state: number[], slot: number, value: number, move: Move, target?: VariableRef): void {
    const write = target && this.remaining.get(move)!.shift();
    if (write?.route !== "buffered") state[slot] = value;
    if (!write || write.route === "direct") return;
    const queue = this.queueOf(move.process, slot);
    const { memory, depth } = this.options;
    const kept = write.route === "atomic" ? 0 : memory === "pso" ? depth - 1 : Infinity;
    const lost = this.entries.filter((entry) => entry.queue === queue).slice(kept);
    const repeats = (old: Entry): boolean => write.route === "buffered" && old.value === value;
    this.waits ||= lost.some((old) => old.age > 0 || this.sensitivity?.notices(target.name, repeats(old)));
    if (lost.length > 0) this.entries = this.entries.filter((entry) => !lost.includes(entry));
    if (write.route === "atomic") return;
    this.entries = [...this.entries, { owner: move.process, queue, slot, value, age: 0 }];
    this.queues.set(write, queue);
  }

  /** A process that moves waits anew. In a rendezvous that may be longer than it has to, which only weakens a proof. */
  private awaitedAfter({ awaited }: Configuration, moves: readonly Move[]): Wait[] {
    const { processes } = this.model;
    return processes.flatMap((caller) => {
      const move = moves.find(({ process }) => process === caller);
      if (!move) return awaited.filter(([one]) => one === caller);
      if (!this.barriers.get(caller)!.includes(move.transition.to)) return [];
      return processes.filter((writer) => writer !== caller).map((writer): Wait => [caller, writer]);
    });
  }

  private holdsBack({ entries, awaited }: Configuration, process: Process, plan: Plan): boolean {
    if (bears(plan.transition, "membarrier") && awaited.some(([caller]) => caller === process)) return true;
    const own = entries.filter(({ owner }) => owner === process);
    const overtakes = own.some(({ age }) => age > 0) && plan.writes.some(({ route }) => route === "atomic");
    return overtakes || own.length > this.mostPending(process, plan);
  }

  private intern(memory: State, entries: readonly Entry[], waits: readonly Wait[]): Configuration {
    const awaited = waits.filter((pair) => entries.some(({ owner }) => pair.includes(owner)));
    const pending = entries.map(({ queue, slot, value, age }) => `${queue},${slot},${value},${age}`);
    const key = `${memory.join()} ${pending} ${awaited.flat().map(({ name }) => name)}`;
    let found = this.known.get(key);
    if (!found) this.known.set(key, (found = { id: this.known.size, memory, entries, awaited }));
    return found;
  }
}

function newest(entries: readonly Entry[], reader: Process | undefined, slot: number): number | undefined {
  return entries.findLast((entry) => entry.slot === slot && entry.owner === reader)?.value;
}

/** A store fence with no store since the last one changes nothing. */
function aged(entries: readonly Entry[], process: Process): readonly Entry[] {
  if (!entries.some(({ owner, age }) => owner === process && age === 0)) return entries;
  return entries.map((entry) => (entry.owner === process ? { ...entry, age: entry.age + 1 } : entry));
}
