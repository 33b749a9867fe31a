// One Way Catch Them Young, over recorded edges. It keeps only the states that can be reached from an acceptance set
// and from a cycle. When that removes nothing for any set, what is left holds an accepting cycle, or is empty.

import type { Budget } from "../../budget.js";
import type { BreadthFirst } from "../search/breadth-first.js";
import { DEAD } from "./components.js";
import type { Recording } from "./recording.js";
import { BUCHI_SET, Wave, WaveKind } from "./waves.js";

/** Atomic counting is dear, so only a wide wave is shared. */
const SHARE_AT_STATES = 8192;
const MOST_IN_A_ROUND = 2 ** 21;

export class Owcty {
  private readonly wave: Int32Array;
  /** The states still in play lie at the start of the queue. */
  private remaining = 0;

  constructor(
    private readonly recording: Recording,
    private readonly search: BreadthFirst,
    private readonly budget: Budget,
  ) {
    const { graph, places, queue } = recording;
    const counts = places.words;
    this.wave = recording.shared.waves.wave;
    queue.ensure(graph.size);
    for (let state = 0; state < graph.size; state++) {
      counts[state] = counts[state] !== DEAD && graph.expand(state) > 0 ? 0 : DEAD;
      if (counts[state] === 0) queue.words[this.remaining++] = state;
    }
    queue.ensure(3 * this.remaining);
  }

  async reachFixpoint(): Promise<void> {
    for (let before = Infinity; this.remaining > 0 && this.remaining < before;) {
      before = this.remaining;
      for (let set = BUCHI_SET; set < this.recording.graph.sets; set++) await this.prune(set);
    }
  }

  async prune(set = BUCHI_SET): Promise<void> {
    const { wave, remaining } = this;
    const [counts, queue] = [this.recording.places.words, this.recording.queue.words];
    wave[Wave.SET] = set;
    wave[Wave.TAIL] = remaining;
    await this.spread(WaveKind.SEED, 0, remaining);
    await this.spread(WaveKind.REACH, remaining, Infinity);

    const reached = wave[Wave.TAIL];
    for (let at = remaining; at < reached; at++) if (counts[queue[at]] === 1) queue[wave[Wave.TAIL]++] = queue[at];
    await this.spread(WaveKind.ELIMINATE, reached, Infinity);

    this.remaining = 0;
    for (const state of queue.subarray(0, remaining)) {
      if (counts[state] >= 2) queue[this.remaining++] = state;
      counts[state] = counts[state] >= 2 ? 0 : DEAD;
    }
  }

  /** Visits the queue from `start` up to `end`, or until it runs dry. */
  private async spread(kind: number, start: number, end: number): Promise<void> {
    const { wave } = this;
    const { crew, progress } = this.search;
    wave[Wave.KIND] = kind;
    for (let stop; (stop = Math.min(end, wave[Wave.TAIL], start + MOST_IN_A_ROUND)) > start; start = stop) {
      wave[Wave.NEXT] = start;
      wave[Wave.END] = stop;
      await crew.run("wave", stop - start >= SHARE_AT_STATES ? crew.size : 1);
      await this.budget.check(progress);
    }
  }
}
