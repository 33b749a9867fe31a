import type { Machine } from "../compiler/machine.js";
import { Label } from "../compiler/protocol.js";
import type { Table } from "../store/table.js";
import type { Graph } from "./graph.js";

export const LogHeader = { TOP: 0, ROOM: 16, SUSPECT: 17, STATES: 18, SIZE: 32 } as const;

/**
 * Threads that work on the recorded states claim those below LEFT from the top down, since most edges lead up. One sets
 * BUSY if its slice of time is over before the work.
 */
export const Claims = { LEFT: 0, ALIVE: 1, BUSY: 2, STOPPED: 16, SIZE: 32 } as const;

/**
 * The edges that leave candidate states. A state's list is a word with twice its length, plus one if the state is
 * accepting, and then each edge's target and marks. Place 0 holds the empty list of all other states.
 */
export interface SharedEdges {
  readonly header: Int32Array;
  readonly sets: number;
  readonly markWords: number;
  readonly lists: Int32Array;
  readonly places: Int32Array;
  /** If present, each state's greatest accepting predecessor so far, in the order of `rank`. */
  readonly predecessors?: Int32Array;
}

/** One thread's writer of the edges. */
export class EdgeLog {
  constructor(private readonly shared: SharedEdges) {}

  get crowded(): boolean {
    return this.shared.header[LogHeader.TOP] > this.shared.header[LogHeader.ROOM];
  }

  /** Records a batch that has been expanded and stored. */
  record(machine: Machine, first: number, count: number, table: Table): void {
    const { header, lists, places, markWords, predecessors } = this.shared;
    let words = 0;
    for (let i = 0, start = 0; i < count; start = machine.end(i++)) {
      if (machine.labels(i) & Label.CANDIDATE) words += 1 + (machine.end(i) - start) * (1 + markWords);
    }
    let at = Atomics.add(header, LogHeader.TOP, words);
    for (let i = 0, start = 0; i < count; start = machine.end(i++)) {
      if (!(machine.labels(i) & Label.CANDIDATE)) continue;
      const accepting = (machine.labels(i) & Label.ACCEPTING) !== 0;
      const end = machine.end(i);
      places[first + i] = at;
      lists[at++] = 2 * (end - start) + Number(accepting);
      for (let edge = start; edge < end; edge++) {
        lists[at++] = table.idOf(edge);
        for (let word = 0; word < markWords; word++) lists[at++] = machine.marks(edge, word);
      }
      if (!predecessors) continue;
      for (let edge = start; edge < end; edge++) this.propagate(predecessors, first + i, accepting, table.idOf(edge));
    }
  }

  /** An accepting state that is handed to itself lies on a cycle. A race can lose a value, but not make one up. */
  private propagate(predecessors: Int32Array, state: number, accepting: boolean, target: number): void {
    const greatest = Math.max(predecessors[state], accepting ? rank(state) : 0);
    if (rank(target) === greatest || (accepting && target === state)) this.shared.header[LogHeader.SUSPECT] = 1;
    predecessors[target] = Math.max(predecessors[target], greatest);
  }
}

/** One thread's reader of the edges. */
export class EdgeGraph implements Graph {
  readonly sets: number;
  readonly candidate = true;
  accepting = false;
  private readonly lists: Int32Array;
  private readonly stride: number;
  private firstEdge = 0;

  constructor(private readonly shared: SharedEdges) {
    [this.sets, this.lists, this.stride] = [shared.sets, shared.lists, 1 + shared.markWords];
  }

  get size(): number {
    return this.shared.header[LogHeader.STATES];
  }

  expand(state: number): number {
    const place = this.shared.places[state];
    const head = this.lists[place];
    this.firstEdge = place + 1;
    this.accepting = (head & 1) === 1;
    return head >> 1;
  }

  target(edge: number): number {
    return this.lists[this.firstEdge + edge * this.stride];
  }

  marks(edge: number, word: number): number {
    return this.lists[this.firstEdge + edge * this.stride + 1 + word];
  }
}

/** A scrambled order. In the order of discovery, every accepting state would outrank all its predecessors. */
function rank(state: number): number {
  return Math.imul(state + 1, 0x2545f491) & 0x7fffffff;
}
