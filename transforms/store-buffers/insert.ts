/**
 * Makes store buffers part of the model, after chapter 3 of Havel's "Relaxed Memory Models in DiVinE". Writes to
 * globals go to queues, reads look there first, and the process MM moves one entry at a time to memory.
 */
import { all, any, buildProcess, localRef, not, strengthenGuard } from "../../src/model/build.js";
import { error, InputError } from "../../src/model/diagnostic.js";
import type { Expr } from "../../src/model/expression.js";
import { flatMap } from "../../src/model/lists.js";
import type { Model, Process, Transition, Variable } from "../../src/model/model.js";
import { freshNames } from "../../src/model/names.js";
import { balancedAny, someCommitted } from "../../src/model/readiness.js";
import { slotsOf, type State } from "../../src/model/slots.js";
import { evaluate } from "../../src/semantics/evaluate.js";
import { type Entry, type Owner, type QueueLayout, type StoreBuffer, zeroed } from "./buffer.js";
import { cases, type Choose } from "./cases.js";
import { allOf } from "./chains.js";
import { conflictKeeper } from "./conflicts.js";
import { refuseDeepIndices } from "./indices.js";
import { withMembarriers } from "./membarrier.js";
import { bufferedWrites, type BufferOptions, type Plan, planner } from "./plan.js";
import { PsoBuffer } from "./pso.js";
import { boundOf, StepTranslation, viewed, viewer, type Writer } from "./step.js";
import { SummaryBuffer } from "./summary/summary.js";
import { TsoBuffer } from "./tso.js";

export interface Queue extends Omit<QueueLayout, "flushes" | "decode"> {
  /** It is empty, or cannot be flushed because some process is committed and its owner is not. */
  readonly idle: Expr;
  /** Its entries in a state of the buffered model, oldest first. */
  pending(state: State): Entry[];
}

export interface Buffered {
  readonly source: Model;
  readonly options: BufferOptions;
  readonly model: Model;
  /** Numbered as in `FlushOrigin`. */
  readonly queues: readonly Queue[];
  /** If `model` counts time in ticks: what it was while it had clocks, and how it was digitised. */
  readonly digitised?: { readonly from: Model; readonly unit: number; readonly endless: boolean };
  /** True once a summary has run out of slots. Absent if none can. */
  readonly overflowed?: Expr;
}

export const MAX_DEPTH = 255;
const MAX_COPIES = { transition: 4096, model: 100_000 };

const ALARMS = "What holds here holds for buffers of any length. A violation may be one of the summary alone.";
const OUT_OF_SLOTS = "Check the assertions too: if one on out_of_slots fails, no other verdict means anything.";

export function insertBuffers(source: Model, options: BufferOptions): Buffered {
  if (options.memory === "sc") return { source, options, model: source, queues: [] };
  if (!Number.isInteger(options.depth) || options.depth < 1 || options.depth > MAX_DEPTH) {
    throw new InputError(error("bad-depth", `the depth must be from 1 to ${MAX_DEPTH}, not ${options.depth}`));
  }
  const insertion = new Insertion(source, options.summary ? { ...options, encoding: "linear" } : options);
  const model = insertion.model();
  const committed = someCommitted(source);
  const queues = insertion.queues.map(({ owner, name, location, capacity, empty, length, duties, decode }): Queue => {
    const heldUp = all([committed, not(someCommitted({ processes: [slotsOf(source).process(owner).process] }))]);
    const pending = (state: State): Entry[] => decode((part) => evaluate(part, slotsOf(model), (slot) => state[slot]));
    return { owner, name, location, capacity, empty, length, duties, idle: any([empty, heldUp]), pending };
  });
  return { source, options, model, queues, overflowed: insertion.overflowed };
}

/** The same model with the guards that it would have if no queue were ever full. */
export function withRoom({ source, options }: Buffered): Model {
  return insertBuffers(source, { ...options, roomy: true }).model;
}

class Insertion {
  readonly queues: QueueLayout[] = [];
  private readonly variables: Variable[] = [];
  private readonly writers: Writer[] = [];
  private readonly fresh: ReturnType<typeof freshNames>;
  private readonly plan: ReturnType<typeof planner>;
  private readonly keepConflicts: ReturnType<typeof conflictKeeper>;
  private extraCopies = 0;

  constructor(
    private readonly source: Model,
    private readonly options: BufferOptions,
  ) {
    this.fresh = freshNames(source);
    this.plan = planner(source, options);
    this.keepConflicts = conflictKeeper(source);
  }

  get overflowed(): Expr | undefined {
    const flags = this.writers.map(({ buffer }) => buffer.overflowed).filter((flag) => flag !== undefined);
    return flags.length > 0 ? balancedAny(flags) : undefined;
  }

  model(): Model {
    const { source, options } = this;
    const apart = source.processes.map((process) => this.process(process));
    if (this.queues.length === 0) return source;
    const processes = withMembarriers(source, apart, this.writers, options);
    const [name, state] = [this.fresh("MM"), this.fresh("q0")];
    const memory = buildProcess({ name, states: [state], transitions: this.flushes(state) });
    const length = options.summary ? "summarised for any length" : `depth ${options.depth}`;
    const note = `Store buffers: ${options.memory}, ${length}. The process ${name} flushes them.`;
    const caveats = options.summary ? [ALARMS, ...(this.overflowed ? [OUT_OF_SLOTS] : [])] : [];
    return {
      ...source,
      variables: [...source.variables, ...this.variables],
      processes: [...processes, memory],
      notes: [...source.notes, note, ...caveats],
    };
  }

  private process(process: Process): Process {
    const plans = process.transitions.map(this.plan);
    if (!plans.some((plan) => bufferedWrites(plan).length > 0)) return process;
    refuseDeepIndices(process);
    const scratch = new Map<string, Variable>();
    const writer = this.writer(process.name, plans, scratch);
    this.writers.push(writer);
    const firstQueue = this.queues.length;
    for (const queue of writer.buffer.queues) this.queues.push(queue);
    const steps = flatMap(plans, (plan) => this.copies(plan, writer));
    // MM cannot move while a process is committed, so that process flushes its own queues.
    const flushes = flatMap(process.committed, (state) => this.flushes(state, firstQueue));
    const { overflowed } = writer.buffer;
    const slotsLeft = overflowed ? process.states.map((state) => ({ state, condition: not(overflowed) })) : [];
    const assertions = process.assertions.map((claim) => ({ ...claim, condition: viewed(claim.condition, writer) }));
    return {
      ...process,
      variables: [...process.variables, ...scratch.values()],
      assertions: [...assertions, ...slotsLeft],
      bounds: [...process.bounds, ...flatMap(plans, (plan) => boundOf(plan, writer)), ...slotsLeft],
      transitions: [...steps, ...flushes],
    };
  }

  private writer(name: string, plans: readonly Plan[], scratch: Map<string, Variable>): Writer {
    const owner: Owner = {
      name,
      plans,
      slots: slotsOf(this.source),
      declare: (variable) => {
        this.variables.push({ ...variable, name: this.fresh(variable.name) });
        return this.variables.at(-1)!.name;
      },
      scratch: (purpose, type) => {
        const key = `${purpose}_${type}_${name}`;
        if (!scratch.has(key)) scratch.set(key, zeroed(this.fresh(key), type, { role: "scratch", process: name }));
        return localRef(name, scratch.get(key)!.name);
      },
    };
    const buffer = this.buffer(owner);
    const drained = allOf(buffer.queues.map(({ empty }) => empty));
    return Object.assign(owner, { buffer, view: viewer(buffer, owner.slots), drained });
  }

  private buffer(owner: Owner): StoreBuffer {
    const { memory, depth, summary } = this.options;
    if (summary) return new SummaryBuffer(owner, this.source, memory, summary);
    return new (memory === "tso" ? TsoBuffer : PsoBuffer)(owner, depth);
  }

  private copies(plan: Plan, writer: Writer): Transition[] {
    const translated = (choose: Choose): Transition =>
      new StepTranslation(plan, writer, choose, this.options).transition();
    const split = this.options.encoding === "split";
    // Only a split read and a `?` target have a choice.
    if (!split && !plan.transition.sync) return [translated(() => 0)];
    const copies: Transition[] = [];
    for (const { conditions, result } of cases(translated)) {
      copies.push(this.keepConflicts(writer.name, plan.transition, strengthenGuard(result, all(conditions))));
      // Each condition at least doubles the count, so most refusals come at once.
      const count = Math.max(copies.length, 2 ** conditions.length);
      if (split && (count > MAX_COPIES.transition || this.extraCopies + count > MAX_COPIES.model)) {
        const message = "the split encoding needs too many copies of this transition";
        const hint = "the linear encoding has the same state space";
        throw new InputError(error("split-too-large", message, plan.transition.position, hint));
      }
    }
    this.extraCopies += copies.length - 1;
    return copies;
  }

  /** Self-loops that flush the queues from number `first` on. */
  private flushes(state: string, first = 0): Transition[] {
    return flatMap(this.queues.slice(first), ({ owner, flushes }, i) =>
      flushes.map(({ guard, effect, summary }): Transition => {
        const origin = {
          kind: "flush",
          process: owner,
          queue: first + i,
          ...(summary !== undefined && { summary }),
        } as const;
        return { from: state, to: state, guard, effect, origin };
      }),
    );
  }
}
