import { availableParallelism } from "node:os";
import { rangesOf } from "../../analysis/ranges.js";
import type { Interval } from "../../model/arithmetic.js";
import type { Expr } from "../../model/expression.js";
import type { Model } from "../../model/model.js";
import { limitOf, LimitReached, phase } from "../../model/phase.js";
import { type Slot, slotsOf, type State } from "../../model/slots.js";
import { type Counts, NO_COUNTS, type SearchResult } from "../../results/search.js";
import type { Query } from "../../semantics/trace.js";
import { Budget, type Limits } from "../budget.js";
import { CRAMPED } from "../host.js";
import { compile } from "./compiler/compile.js";
import { declaredRange, type Layout, layOut, pack, unpack } from "./compiler/layout.js";
import { FieldTooNarrow, Machine } from "./compiler/machine.js";
import type { Filter, Program } from "./compiler/protocol.js";
import { type Pace, USUAL_PACE } from "./pace.js";
import type { Choice } from "./reduction/selection.js";
import { allowance, threadArena } from "./store/arena.js";
import { Regions } from "./store/region.js";
import { AMPLE_SPACE, Outgrown, RationedSpace, type Space } from "./store/space.js";
import { OwnedStore, type Store } from "./store/store.js";
import { MAX_THREADS } from "./threads/signals.js";

export interface SessionOptions extends Limits {
  readonly threads?: number;
  readonly pace?: Pace;
  readonly reduction?: SearchReduction;
}

/** One search for a violation, with some of its options changed. */
export type Search = (changes: SessionOptions) => Promise<SearchResult>;

/** Leaves out steps of the system while a search runs. It never looks at the property process. */
export interface SearchReduction {
  /** What its filters may ask of a state. */
  readonly conditions: readonly Expr[];
  /** What a worker needs to build the same filter. Without it, the search has one thread. */
  readonly choice?: Choice;
  /** Present if a verdict under it may take several searches. */
  conduct?(search: Search): Promise<SearchResult>;
  /** Runs before the search, and returns what gives each machine its filter. */
  prepare(session: Session, query?: Query): Promise<(machine: Machine) => Filter>;
}

/** A compiled model, with the resources of one search over it. */
export class Session {
  readonly threads: number;
  readonly pace: Pace;
  readonly budget: Budget;
  readonly regions: Regions;
  readonly choice?: Choice;
  filterFor?: (machine: Machine) => Filter;
  private pause: SessionOptions["pause"];
  private readonly cleanUps: (() => void)[] = [];
  private readonly counters: (() => Counts)[] = [];

  constructor(
    readonly model: Model,
    readonly layout: Layout,
    readonly program: Program,
    private readonly options: SessionOptions,
    space: Space = AMPLE_SPACE,
  ) {
    this.pause = options.pause;
    this.pace = options.pace ?? USUAL_PACE;
    this.choice = options.reduction?.choice;
    const most = options.reduction && !this.choice ? 1 : MAX_THREADS;
    const wanted = Math.min(options.threads ?? availableParallelism(), most);
    this.threads = Math.min(wanted, allowance(wanted).threads);
    this.budget = new Budget(options);
    this.regions = new Regions(this.budget, space);
    this.onClose(() => this.regions.close());
  }

  openMachine(): Machine {
    const machine = new Machine(this.program);
    if (this.filterFor) machine.filter = this.filterFor(machine);
    this.onClose(() => machine.release());
    return machine;
  }

  /** A store for the machine's successors. It holds the initial state, as number 0. */
  openStore(role: string, { words, successors }: Machine): OwnedStore {
    const { width, capacity } = this.program;
    const store = new OwnedStore(this.regions, role, width, { capacity, threads: this.threads }, words);
    words.set(pack(this.layout, slotsOf(this.model).initialState()), successors);
    store.insert(successors, width, 1, 0);
    return store;
  }

  stateOf(store: Store, id: number): State {
    const words = new Int32Array(this.layout.width);
    store.read(id, 1, words, 0, words.length);
    return unpack(this.layout, words);
  }

  /** A breadth-first search calls this between levels, where its count does not depend on the threads' timing. */
  async finishLevel(states: number): Promise<void> {
    const { pause } = this;
    if (!pause || states <= pause.states) return;
    this.pause = undefined;
    if (!(await pause.goOn())) throw new LimitReached("states");
  }

  /** A long trace takes long to build, so that is a phase. */
  trace<T>(build: () => T): Promise<T> {
    return phase("building the trace", this.options, build);
  }

  /** Registers a search, whose counts are wanted even if it is cut short. */
  track(counter: () => Counts): void {
    this.counters.push(counter);
  }

  /** The counts of the search that got furthest. One that has found all states may not have expanded them all. */
  get counts(): Counts {
    const all = [NO_COUNTS, ...this.counters.map((counter) => counter())];
    const { states, transitions } = all.sort((a, b) => b.states - a.states || b.transitions - a.transitions)[0];
    return { states, transitions, boundMet: all.some(({ boundMet }) => boundMet) };
  }

  onClose(cleanUp: () => void): void {
    this.cleanUps.push(cleanUp);
  }

  close(): void {
    for (const cleanUp of this.cleanUps.splice(0).reverse()) cleanUp();
  }
}

/** The search's answer, unless it reached a limit, and its figures in either case. */
export type Run<T> = Counts & { readonly answer?: T };

/** Fields are as narrow as the range analysis allows. The compiled code checks them, so no verdict rests on it. */
export async function runSession<T>(
  model: Model,
  query: Query | undefined,
  options: SessionOptions,
  search: (session: Session) => Promise<T>,
): Promise<Run<T>> {
  const space = CRAMPED ? new RationedSpace(threadArena) : AMPLE_SPACE;
  let counts = NO_COUNTS;
  const run = async (layout: Layout, program: Program): Promise<Run<T>> => {
    const session = new Session(model, layout, program, options, space);
    try {
      session.filterFor = await options.reduction?.prepare(session, query);
      const answer = await search(session);
      return { ...session.counts, answer };
    } finally {
      counts = session.counts;
      session.close();
    }
  };
  const attempt = async (rangeOf: (slot: Slot, index: number) => Interval): Promise<Run<T>> => {
    const layout = await phase("analysing value ranges", options, () => layOut(slotsOf(model).all.map(rangeOf)));
    const conditions = options.reduction?.conditions;
    const program = await phase("compiling", options, () => compile(model, layout, query, conditions));
    for (;;) {
      try {
        return await run(layout, program);
      } catch (failure) {
        if (!(failure instanceof Outgrown && space.rearrange())) throw failure;
      }
    }
  };
  return attempt((_, slot) => rangesOf(model).slot(slot))
    .catch((failure: unknown) => {
      if (!(failure instanceof FieldTooNarrow)) throw failure;
      return attempt(declaredRange);
    })
    .catch((failure: unknown) => ({ ...counts, limit: isRefusedMemory(failure) ? "memory" : limitOf(failure) }));
}

function isRefusedMemory(failure: unknown): boolean {
  return failure instanceof RangeError && /allocat|out of memory|maximum memory/i.test(failure.message);
}
