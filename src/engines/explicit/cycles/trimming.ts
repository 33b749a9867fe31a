// Rules out the states that reach no cycle: one is DEAD once all its successors are. A sweep from the last state to the
// first follows most edges at once, so a dozen are usual. It reads the edges in order and needs no atomic operations.

import { SLICE } from "../../../model/phase.js";
import type { Pace } from "../pace.js";
import { DEAD } from "./components.js";
import { Claims, type SharedEdges } from "./edge-log.js";

/** One thread's part in a sweep. It adds the states that it leaves alive to ALIVE. */
export class Trimming {
  private readonly living: Int32Array;

  constructor(
    private readonly claims: Int32Array,
    private readonly edges: SharedEdges,
    private readonly places: Int32Array,
    pace: Pace,
  ) {
    this.living = new Int32Array(pace.claim);
  }

  run(): void {
    const [{ claims }, chunk] = [this, this.living.length];
    const until = performance.now() + SLICE;
    for (let high; (high = Atomics.sub(claims, Claims.LEFT, chunk)) > 0;) {
      Atomics.add(claims, Claims.ALIVE, this.trim(Math.max(0, high - chunk), high));
      if (performance.now() > until) return void (claims[Claims.BUSY] = 1);
    }
  }

  /** A place is 0 or DEAD, which is -1. So the living are listed without a branch. */
  private trim(low: number, high: number): number {
    const { living, places } = this;
    const { lists, places: starts, markWords } = this.edges;
    let count = 0;
    for (let state = high - 1; state >= low; state--) {
      living[count] = state;
      count += 1 + places[state];
    }
    let alive = 0;
    for (let i = 0; i < count; i++) {
      let at = starts[living[i]];
      let left = lists[at++] >> 1;
      for (; left > 0 && places[lists[at]] === DEAD; at += 1 + markWords) left--;
      if (left > 0) alive++;
      else places[living[i]] = DEAD;
    }
    return alive;
  }
}
