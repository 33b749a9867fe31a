import { BATCH } from "../compiler/protocol.js";
import type { Session } from "../session.js";
import { type Region, sharedWords } from "../store/region.js";
import { LogHeader, type SharedEdges } from "./edge-log.js";
import type { Graph } from "./graph.js";
import { type SharedWaves, Wave } from "./waves.js";

/** Owns the edges that a breadth-first search records, and reads them back as a graph. */
export class Recording implements Graph {
  readonly shared: { readonly edges: SharedEdges; readonly waves: SharedWaves };
  readonly sets: number;
  readonly counts: Region;
  readonly queue: Region;
  size = 0;
  accepting = false;
  readonly candidate = true;
  private readonly lists: Region;
  private readonly byState: Region[];
  private readonly batchWords: number;
  private readonly stride: number;
  private firstEdge = 0;

  constructor({ regions, program, model }: Session, propagate: boolean) {
    const { markWords, capacity } = program;
    this.sets = model.acceptance.length;
    this.stride = 1 + markWords;
    this.batchWords = BATCH + capacity * this.stride;
    this.lists = regions.open("edges");
    this.byState = (propagate ? ["edge places", "predecessors"] : ["edge places"]).map((role) => regions.open(role));
    [this.counts, this.queue] = [regions.open("counts"), regions.open("queue")];
    const [places, predecessors] = this.byState.map(({ words }) => words);
    const header = sharedWords(LogHeader.SIZE);
    header[LogHeader.TOP] = 1;
    this.shared = {
      edges: { header, markWords, lists: this.lists.words, places, predecessors },
      waves: { wave: sharedWords(Wave.SIZE), counts: this.counts.words, queue: this.queue.words },
    };
  }

  /** Whether a cycle through an accepting state has been noticed. */
  get suspect(): boolean {
    return this.shared.edges.header[LogHeader.SUSPECT] === 1;
  }

  /** Makes room for states below `size`, and for one more batch from each thread. */
  grow(size: number, threads: number): void {
    const { header } = this.shared.edges;
    this.size = size;
    for (const region of this.byState) region.ensure(size);
    this.lists.ensure(header[LogHeader.TOP] + 2 * threads * this.batchWords);
    header[LogHeader.ROOM] = this.lists.length - threads * this.batchWords;
  }

  /** The states that have edges. */
  sources(): Int32Array {
    const { places } = this.shared.edges;
    const sources = new Int32Array(this.size);
    let count = 0;
    for (let state = 0; state < this.size; state++) if (places[state] !== 0) sources[count++] = state;
    return sources.subarray(0, count);
  }

  expand(state: number): number {
    const { lists, places } = this.shared.edges;
    const head = lists[places[state]];
    this.firstEdge = places[state] + 1;
    this.accepting = (head & 1) === 1;
    return head >> 1;
  }

  target(edge: number): number {
    return this.lists.words[this.firstEdge + edge * this.stride];
  }

  marks(edge: number, word: number): number {
    return this.lists.words[this.firstEdge + edge * this.stride + 1 + word];
  }
}
