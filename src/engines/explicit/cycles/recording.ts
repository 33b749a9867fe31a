import { candidateStates } from "../../../analysis/recurrence.js";
import { BATCH } from "../compiler/protocol.js";
import type { Session } from "../session.js";
import { type Region, sharedWords } from "../store/region.js";
import { DEAD } from "./components.js";
import { Claims, EdgeGraph, LogHeader, type SharedEdges } from "./edge-log.js";
import { type SharedWaves, Wave } from "./waves.js";

export interface SharedRecording {
  readonly edges: SharedEdges;
  readonly waves: SharedWaves;
  readonly claims: Int32Array;
}

/** Owns the edges that a breadth-first search records, and what the searches for a cycle among them share. */
export class Recording {
  readonly shared: SharedRecording;
  readonly graph: EdgeGraph;
  /** Whether every cycle among the edges is accepting. */
  readonly weak: boolean;
  /** A word for each state, which is DEAD once any search has ruled it out. OWCTY keeps its counts here. */
  readonly places: Region;
  readonly queue: Region;
  private readonly lists: Region;
  private readonly byState: Region[];
  private readonly batchWords: number;

  constructor({ regions, program, model }: Session, propagate: boolean) {
    const { markWords, capacity } = program;
    const property = model.property!;
    this.weak = markWords === 0 && [...candidateStates(property)].every((state) => property.accepting.includes(state));
    this.batchWords = BATCH + capacity * (1 + markWords);
    this.lists = regions.open("edges");
    this.byState = (propagate ? ["edge places", "predecessors"] : ["edge places"]).map((role) => regions.open(role));
    [this.places, this.queue] = [regions.open("counts"), regions.open("queue")];
    const [places, predecessors] = this.byState.map(({ words }) => words);
    const header = sharedWords(LogHeader.SIZE);
    header[LogHeader.TOP] = 1;
    this.shared = {
      edges: { header, sets: model.acceptance.length, markWords, lists: this.lists.words, places, predecessors },
      waves: { wave: sharedWords(Wave.SIZE), counts: this.places.words, queue: this.queue.words },
      claims: sharedWords(Claims.SIZE),
    };
    this.graph = new EdgeGraph(this.shared.edges);
  }

  /** Whether a cycle through an accepting state has been noticed. */
  get suspect(): boolean {
    return this.shared.edges.header[LogHeader.SUSPECT] === 1;
  }

  /** Makes room for states below `size`, and for one more batch from each thread. */
  grow(size: number, threads: number): void {
    const { header } = this.shared.edges;
    for (const region of this.byState) region.ensure(size);
    this.lists.ensure(header[LogHeader.TOP] + 2 * threads * this.batchWords);
    header[LogHeader.ROOM] = this.lists.length - threads * this.batchWords;
  }

  /** Makes a graph of the edges so far, among the states below `size`. Nothing in it is ruled out. */
  review(size: number): void {
    this.places.words.fill(0, 0, this.graph.size);
    this.places.ensure(size);
    this.shared.edges.header[LogHeader.STATES] = size;
  }

  /** The states that have edges and are not ruled out, from the last to the first. */
  *undecided(): Generator<number> {
    for (let state = this.graph.size; (state = this.undecidedBelow(state)) >= 0;) yield state;
  }

  private undecidedBelow(state: number): number {
    const [lists, places] = [this.shared.edges.places, this.places.words];
    while (--state >= 0 && (lists[state] === 0 || places[state] === DEAD));
    return state;
  }
}
