import type { Node } from "./row.js";

export const UNKNOWN = -1;

/** Unwinds an operation that has used up its allowance. Begun again, it finds its finished parts in the memo. */
export const OVERDUE = Symbol("overdue");

export function mix(hash: number, word: number): number {
  const product = Math.imul(hash ^ word, 0x9e3779b1);
  return product ^ (product >>> 15);
}

/** Results of operations on two nodes, each under the tag of its operation. A new one evicts whatever is in its place. */
export class Memo {
  /** Results so far: the measure of effort. */
  work = 0;
  allowance = Infinity;
  private cells: Int32Array = new Int32Array(4);
  private mask = 0;
  private tags = 0;

  get bytes(): number {
    return this.cells.byteLength;
  }

  newTag(): number {
    return ++this.tags;
  }

  get(tag: number, a: Node, b: Node): Node {
    const { cells } = this;
    const at = this.place(tag, a, b);
    return cells[at] === tag && cells[at + 1] === a && cells[at + 2] === b ? cells[at + 3] : UNKNOWN;
  }

  /** Throws `OVERDUE`. */
  set(tag: number, a: Node, b: Node, result: Node): Node {
    this.store(tag, a, b, result);
    if (this.work > this.allowance) throw OVERDUE;
    return result;
  }

  store(tag: number, a: Node, b: Node, result: Node): void {
    const { cells } = this;
    const at = this.place(tag, a, b);
    cells[at] = tag;
    cells[at + 1] = a;
    cells[at + 2] = b;
    cells[at + 3] = result;
    this.work++;
  }

  /** The length of `cells` is a power of two. */
  moveTo(cells: Int32Array): void {
    const { cells: old, work } = this;
    [this.cells, this.mask] = [cells, cells.length / 4 - 1];
    for (let at = 0; at < old.length; at += 4) if (old[at]) this.store(old[at], old[at + 1], old[at + 2], old[at + 3]);
    this.work = work;
  }

  /** Forgets whatever mentions a dead node. */
  purge(lives: (node: Node) => boolean): void {
    const { cells } = this;
    for (let at = 0; at < cells.length; at += 4) {
      if (cells[at] && !(lives(cells[at + 1]) && lives(cells[at + 2]) && lives(cells[at + 3]))) cells[at] = 0;
    }
  }

  private place(tag: number, a: Node, b: Node): number {
    const hash = Math.imul(a, 0x9e3779b1) + Math.imul(b, 0x85ebca6b) + Math.imul(tag, 0xc2b2ae35);
    return ((hash ^ (hash >>> 15)) & this.mask) << 2;
  }
}
