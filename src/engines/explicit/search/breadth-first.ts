import type { Progress } from "../../budget.js";
import type { Machine } from "../compiler/machine.js";
import { Label } from "../compiler/protocol.js";
import type { Recording } from "../cycles/recording.js";
import type { Pace } from "../pace.js";
import type { Session } from "../session.js";
import { type Region, sharedWords } from "../store/region.js";
import type { OwnedStore } from "../store/store.js";
import { Crew } from "../threads/crew.js";
import { tasksOf } from "../threads/job.js";
import { Level, type SharedSweep, Tally } from "./sweep.js";

export interface Watch {
  readonly labels: number;
  /** How many such states to collect. They all lie in one level. */
  readonly wanted: number;
}

/** Visits the states level by level, so traces are shortest, on as many threads as pay. */
export class BreadthFirst {
  readonly store: OwnedStore;
  readonly machine: Machine;
  readonly crew: Crew;
  private readonly sweep: SharedSweep;
  private readonly arrivals?: readonly Region[];
  private members = 1;
  private statesBeforeLevel = 1;
  /** How many threads the store has room for. */
  private fitted = 1;

  constructor(
    private readonly session: Session,
    watch: Watch = { labels: 0, wanted: 1 },
    private readonly recording?: Recording,
  ) {
    const { threads, program, choice } = session;
    this.machine = session.openMachine();
    this.store = session.openStore("breadth-first", this.machine);
    this.arrivals = program.needless && ["even", "odd"].map((levels) => session.regions.open(`${levels} arrivals`));
    this.sweep = {
      level: sharedWords(Level.SIZE),
      tallies: new Float64Array(new SharedArrayBuffer(8 * Tally.SIZE * threads)),
      watched: watch.labels,
      hits: sharedWords(watch.wanted),
      maxStates: session.budget.maxStates,
      pace: session.pace,
      arrivals: this.arrivals?.map(({ words }) => words),
    };
    const job = { program, choice, store: this.store.shared, sweep: this.sweep, cycles: recording?.shared };
    this.crew = new Crew(threads, job, tasksOf(job, this.machine, this.store));
    session.onClose(() => this.crew.dismiss());
    session.track(() => this.progress);
    this.openLevel();
  }

  get pace(): Pace {
    return this.sweep.pace;
  }

  /** The watched states found, nearest first. */
  get hits(): number[] {
    const { hits, level } = this.sweep;
    return [...hits.subarray(0, level[Level.HITS])].sort((a, b) => a - b);
  }

  /** After a hit, `states` counts those that are no deeper, which does not depend on the threads' timing. */
  get progress(): Omit<Progress, "bytes"> & { boundMet: boolean } {
    const { tallies, level } = this.sweep;
    return {
      states: level[Level.HITS] > 0 ? this.statesBeforeLevel : this.store.root.count,
      transitions: this.total(Tally.TRANSITIONS),
      depth: level[Level.DEPTH],
      boundMet: tallies.some((labels, i) => i % Tally.SIZE === Tally.LABELS && labels & Label.BOUND_MET),
    };
  }

  total(tally: number): number {
    const { tallies } = this.sweep;
    let sum = 0;
    for (let i = tally; i < tallies.length; i += Tally.SIZE) sum += tallies[i];
    return sum;
  }

  async finish(): Promise<void> {
    while (await this.advance());
  }

  /** Runs one round, and returns whether another must follow. This thread does `first` before it joins in. */
  async advance(first?: () => Promise<void>): Promise<boolean> {
    const { level, hits, pace } = this.sweep;
    await this.makeRoom();
    if (level[Level.END] - level[Level.START] >= pace.shareAt * this.crew.size) this.members = this.crew.size;
    await this.crew.run("expand", this.members, first);

    const levelDone = this.total(Tally.EXPANDED) === this.statesBeforeLevel;
    const found = level[Level.HITS];
    if (found >= hits.length || (found > 0 && (levelDone || this.store.root.count > this.sweep.maxStates)))
      return false;
    await this.session.budget.check(this.progress);
    if (!levelDone) return true;
    if (this.store.root.count === this.statesBeforeLevel) return false;
    await this.session.finishLevel(this.store.root.count);
    level[Level.DEPTH]++;
    this.openLevel();
    return true;
  }

  private openLevel(): void {
    const { level } = this.sweep;
    level[Level.START] = level[Level.END];
    level[Level.END] = this.store.root.top;
    level[Level.NEXT] = level[Level.START];
    this.statesBeforeLevel = this.store.root.count;
    this.members = 1;
  }

  private async makeRoom(): Promise<void> {
    const { store, crew } = this;
    const { hireAt, patient } = this.sweep.pace;
    if (store.root.count >= hireAt) crew.hire();
    if (patient) await crew.muster();
    const threads = crew.isHired ? crew.threads : 1;
    const cramped = threads > this.fitted || store.crowded;
    this.fitted = threads;
    while (cramped && store.grow(threads)) {
      const members = crew.size;
      for (const task of ["split", "settle"] as const) await crew.run(task, members);
    }
    for (const region of this.arrivals ?? [])
      region.ensure(1 + Math.ceil((store.root.limit - this.sweep.level[Level.END]) / 4));
    this.recording?.grow(store.root.limit, threads);
  }
}
