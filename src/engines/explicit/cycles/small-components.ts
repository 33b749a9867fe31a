// All threads search the recorded edges for components at once, from different states, and share what they rule out.
// They would all walk the whole of a large component, so their stacks are small, and they stop when one is full. They
// stop at an accepting cycle too. Either way they leave the verdict to a last search, which skips what they ruled out.

import { SLICE } from "../../../model/phase.js";
import type { Pace } from "../pace.js";
import type { Growable } from "../store/region.js";
import { ComponentSearch, DEAD } from "./components.js";
import { Claims, EdgeGraph, type SharedEdges } from "./edge-log.js";

class StackFull extends Error {}

function fixed(words: Int32Array): Growable {
  const ensure = (length: number): void => {
    if (length > words.length) throw new StackFull();
  };
  return { words, length: words.length, ensure };
}

/** One thread's part. It sets STOPPED to stop all. */
export class SmallComponents {
  private search?: ComponentSearch;
  /** What is left of this thread's claim. */
  private low = 0;
  private high = 0;

  constructor(
    private readonly claims: Int32Array,
    private readonly edges: SharedEdges,
    private readonly places: Int32Array,
    private readonly pace: Pace,
  ) {}

  run(): void {
    const { claims } = this;
    const until = performance.now() + SLICE;
    const stack = (): Growable => fixed(new Int32Array(this.pace.stack));
    const search = (this.search ??= new ComponentSearch(new EdgeGraph(this.edges), fixed(this.places), stack));
    try {
      while (!claims[Claims.STOPPED] && this.advance(search)) {
        if (performance.now() > until) return void (claims[Claims.BUSY] = 1);
      }
    } catch (failure) {
      if (!(failure instanceof StackFull)) throw failure;
      claims[Claims.STOPPED] = 1;
    }
    if (search.found) claims[Claims.STOPPED] = 1;
  }

  /** Returns true to pause. */
  private advance(search: ComponentSearch): boolean {
    const [starts, { places }] = [this.edges.places, this];
    while (!search.advance()) {
      if (search.found) return false;
      while (this.high > this.low && (starts[this.high - 1] === 0 || places[this.high - 1] === DEAD)) this.high--;
      if (this.high > this.low) search.start(--this.high);
      else if (!this.claim()) return false;
    }
    return true;
  }

  private claim(): boolean {
    this.high = Atomics.sub(this.claims, Claims.LEFT, this.pace.claim);
    this.low = Math.max(0, this.high - this.pace.claim);
    return this.high > 0;
  }
}
