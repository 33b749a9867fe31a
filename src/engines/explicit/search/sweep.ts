import { SLICE } from "../../../model/phase.js";
import type { Machine } from "../compiler/machine.js";
import { Label } from "../compiler/protocol.js";
import type { EdgeLog } from "../cycles/edge-log.js";
import type { Pace } from "../pace.js";
import type { Store } from "../store/store.js";
import { Arrivals } from "./arrivals.js";

/** The level under way holds the states from START up to END. Threads claim them in turn, from NEXT on. */
export const Level = { START: 0, END: 1, HITS: 2, DEPTH: 3, NEXT: 32, SIZE: 64 } as const;

/** Each thread's own counts. */
export const Tally = { TRANSITIONS: 0, STUCK: 1, FAILED_STEPS: 2, LABELS: 3, EXPANDED: 4, SIZE: 16 } as const;

export interface SharedSweep {
  readonly level: Int32Array;
  readonly tallies: Float64Array;
  /** The search ends when it has filled `hits` with states that bear one of these labels. */
  readonly watched: number;
  readonly hits: Int32Array;
  readonly maxStates: number;
  readonly pace: Pace;
  /** Present if the search is edge-lean. */
  readonly arrivals?: readonly Int32Array[];
}

/** The threads end a level at about the same time if each claims this often. */
const CLAIMS_EACH = 8;

/** One thread's part in expanding a level of a breadth-first search. */
export class Sweep {
  /** What is left of the numbers that this thread claimed. It keeps that from one round to the next. */
  private next = 0;
  private end = 0;
  private readonly arrivals?: Arrivals;

  constructor(
    private readonly shared: SharedSweep,
    private readonly machine: Machine,
    private readonly store: Store,
    private readonly log?: EdgeLog,
  ) {
    this.arrivals = shared.arrivals && new Arrivals(shared.arrivals, machine);
  }

  /** Works until the level is done, the main thread is needed, or the slice of time is over. */
  expand(member: number, members: number): void {
    const { machine, store, log } = this;
    const { level, hits, maxStates, pace } = this.shared;
    const until = performance.now() + SLICE;
    for (const table of store.tables) table.concurrent = members > 1;
    const portion = Math.min(pace.batch, machine.program.batch);
    const share = Math.ceil((level[Level.END] - level[Level.START]) / (CLAIMS_EACH * members));
    const span = members > 1 ? Math.min(portion, Math.max(pace.shareAt / 2, share)) : portion;
    for (let batch = 1; !store.crowded && !log?.crowded && level[Level.HITS] < hits.length; batch++) {
      // The count lies where other cores write, so it is slow to read.
      const allowed = maxStates === Infinity ? Infinity : maxStates - store.root.count;
      if (allowed < 0 || !this.claim(span)) break;
      const last = Math.min(this.end, this.next + 1 + Math.floor(allowed / 16));
      this.expandBatch(store.root.gapFrom(this.next, last) - this.next, member);
      if (batch === pace.batches || (batch % 4 === 0 && performance.now() > until)) break;
    }
    if (members > 1) store.root.giveUpBlock();
  }

  /** Moves on to a state that is this thread's to expand, if there is any. */
  private claim(span: number): boolean {
    const { level } = this.shared;
    while (this.next >= this.end || (this.next = this.store.root.usedFrom(this.next)) >= this.end) {
      const first = Atomics.add(level, Level.NEXT, span);
      if (first >= level[Level.END]) return false;
      this.next = first;
      this.end = Math.min(first + span, level[Level.END]);
    }
    return true;
  }

  /** New states are stamped with the first source, which is where the hunt for a parent starts. */
  private expandBatch(count: number, member: number): void {
    const { machine, store, log, arrivals, next: first } = this;
    const { level } = this.shared;
    const { stride } = machine.program;
    store.read(first, count, machine.words, machine.sources, stride);
    arrivals?.recall(level[Level.DEPTH], first - level[Level.START], count);
    const done = machine.expand(count);
    const successors = machine.end(done - 1);
    const logging = log !== undefined && (machine.batchLabels & Label.CANDIDATE) !== 0;
    store.insert(machine.successors, stride, logging ? successors : machine.sift(successors), first);
    if (logging) log.record(machine, first, done, store.root);
    arrivals?.note(level[Level.DEPTH] + 1, level[Level.END], store.root);
    this.tally(first, done, member * Tally.SIZE);
    this.next += done;
  }

  private tally(first: number, count: number, at: number): void {
    const { machine } = this;
    const { tallies, watched } = this.shared;
    const labels = machine.batchLabels;
    let stuck = 0;
    let failed = 0;
    for (let i = 0; i < count && labels & (Label.STUCK | Label.ERROR); i++) {
      stuck += machine.labels(i) & Label.STUCK;
      failed += machine.failedSteps(i);
    }
    tallies[at + Tally.TRANSITIONS] += machine.end(count - 1) + machine.leftOut + failed;
    tallies[at + Tally.EXPANDED] += count;
    tallies[at + Tally.STUCK] += stuck / Label.STUCK;
    tallies[at + Tally.FAILED_STEPS] += failed;
    tallies[at + Tally.LABELS] |= labels;
    if (labels & Label.BOUND_MET) machine.stopTestingBounds();
    if (labels & watched) this.reportHits(first, count);
  }

  private reportHits(first: number, count: number): void {
    const { level, hits, watched } = this.shared;
    for (let i = 0; i < count; i++) {
      if (!(this.machine.labels(i) & watched)) continue;
      const place = Atomics.add(level, Level.HITS, 1);
      if (place < hits.length) hits[place] = first + i;
    }
  }
}
