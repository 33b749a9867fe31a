import { DEAD } from "./components.js";
import type { SharedEdges } from "./edge-log.js";

/** Threads visit the queue from NEXT up to END, and add what they find at TAIL. */
export const Wave = { KIND: 0, SET: 1, END: 2, NEXT: 16, TAIL: 32, SIZE: 48 } as const;

export const WaveKind = {
  /** Queues the targets of the edges in acceptance set SET. */
  SEED: 0,
  /** Queues what has not been reached, and counts predecessors. */
  REACH: 1,
  /** Takes the visited states away, and queues those left without a predecessor. */
  ELIMINATE: 2,
} as const;

/** Stands for the edges that leave an accepting state. */
export const BUCHI_SET = -1;

export interface SharedWaves {
  readonly wave: Int32Array;
  /** DEAD, or twice the state's known predecessors, plus one if it is a seed. */
  readonly counts: Int32Array;
  readonly queue: Int32Array;
}

const CHUNK = 512;

/** One thread's part in a pass of OWCTY over the recorded edges. */
export class Waves {
  private readonly found = new Int32Array(CHUNK);
  private length = 0;

  constructor(
    private readonly shared: SharedWaves,
    private readonly edges: SharedEdges,
  ) {}

  run(members: number): void {
    const { wave, queue } = this.shared;
    const [kind, set, end] = [wave[Wave.KIND], wave[Wave.SET], wave[Wave.END]];
    for (let at; (at = Atomics.add(wave, Wave.NEXT, CHUNK)) < end;) {
      for (const last = Math.min(at + CHUNK, end); at < last; at++) this.visit(queue[at], kind, set, members > 1);
    }
    this.flush();
  }

  private visit(state: number, kind: number, set: number, concurrent: boolean): void {
    const { lists, places, markWords } = this.edges;
    const { counts } = this.shared;
    const head = lists[places[state]];
    if (kind === WaveKind.SEED && set === BUCHI_SET && !(head & 1)) return;
    const change = kind === WaveKind.REACH ? 2 : -2;
    for (let left = head >> 1, at = places[state] + 1; left > 0; left--, at += 1 + markWords) {
      const target = lists[at];
      const count = counts[target];
      if (count === DEAD) continue;
      if (kind === WaveKind.SEED) {
        if (count !== 0 || (set !== BUCHI_SET && !((lists[at + 1 + (set >> 5)] >> set) & 1))) continue;
        if ((concurrent ? Atomics.or(counts, target, 1) : counts[target]++) === 0) this.add(target);
      } else {
        const before = concurrent ? Atomics.add(counts, target, change) : (counts[target] = count + change) - change;
        if (kind === WaveKind.REACH ? before === 0 : before >> 1 === 1) this.add(target);
      }
    }
  }

  private add(state: number): void {
    this.found[this.length++] = state;
    if (this.length === CHUNK) this.flush();
  }

  private flush(): void {
    const { wave, queue } = this.shared;
    queue.set(this.found.subarray(0, this.length), Atomics.add(wave, Wave.TAIL, this.length));
    this.length = 0;
  }
}
