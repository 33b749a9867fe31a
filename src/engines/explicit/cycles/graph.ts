/** All that a cycle search sees. States are numbers, and the initial one is 0. */
export interface Graph {
  /** The number of acceptance sets. A cycle must visit each of them, and an accepting state too. */
  readonly sets: number;
  /** Every state that has been named so far is below this number. */
  readonly size: number;
  /** Returns the number of edges that leave the state. The members below describe them until the next call. */
  expand(state: number): number;
  readonly accepting: boolean;
  /** False if the property process alone rules out that the state lies on an accepting cycle. */
  readonly candidate: boolean;
  target(edge: number): number;
  /** One word of the edge's bit set of acceptance sets. */
  marks(edge: number, word: number): number;
}

/** A search that yields its depth now and then, so that limits can be tested and other work be done. */
export type Pausing<T> = Generator<number, T, void>;

/** A search yields after this many states. */
export const PAUSE_EVERY = 1024;

/** The bit set that holds every acceptance set. */
export function allMarks({ sets }: Graph): Int32Array {
  return Int32Array.from({ length: Math.ceil(sets / 32) }, (_, word) => 2 ** Math.min(32, sets - 32 * word) - 1);
}

export function targetsOf(graph: Graph, state: number): number[] {
  const targets = new Array<number>(graph.expand(state));
  for (let edge = 0; edge < targets.length; edge++) targets[edge] = graph.target(edge);
  return targets;
}

/** The part of a graph that lies within the given states. */
export class Subgraph implements Graph {
  readonly sets: number;
  private readonly edges: number[] = [];

  constructor(
    private readonly whole: Graph,
    private readonly contains: (state: number) => boolean,
  ) {
    this.sets = whole.sets;
  }

  get size(): number {
    return this.whole.size;
  }

  get accepting(): boolean {
    return this.whole.accepting;
  }

  get candidate(): boolean {
    return this.whole.candidate;
  }

  expand(state: number): number {
    const { whole, edges } = this;
    let kept = 0;
    for (let edge = 0, count = whole.expand(state); edge < count; edge++) {
      if (this.contains(whole.target(edge))) edges[kept++] = edge;
    }
    return kept;
  }

  target(edge: number): number {
    return this.whole.target(this.edges[edge]);
  }

  marks(edge: number, word: number): number {
    return this.whole.marks(this.edges[edge], word);
  }
}
