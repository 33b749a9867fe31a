// Multi-valued decision diagrams. A path passes every level, and equal sets are the same node. A node is an offset into
// the pool: its level and size, a mark that saturation keeps, and then its pairs of a value and a child that is not empty.

import { LimitReached } from "../../../model/phase.js";
import type { Budget } from "../../budget.js";
import { askForHugePages } from "../../huge-pages.js";
import { Memo, mix } from "./memo.js";
import { EMPTY, FULL, type Node, type Row, seek } from "./row.js";

export const HEADER = 2;
const SIZE_BITS = 18;
const SIZE_MASK = (1 << SIZE_BITS) - 1;
const FIRST_NODE = 4;

/** In words. A shift must be able to take an offset. */
const LARGEST_POOL = 2 ** 30;
const LARGEST_MEMO = 2 ** 26;
const MEMO_PER_TABLE = 4;

/** In words. A smaller array would not earn back the asking. */
const HUGE_FROM = 2 ** 21;

export class Forest {
  readonly memo = new Memo();
  /** Nodes never move or change, so an operation may go on reading its operands from a pool that was outgrown. */
  pool: Int32Array;
  /** The words that nodes take, dead ones included. */
  used = 0;
  private nodes = 0;
  private bytes = 0;
  /** Pairs of a hash and its node. */
  private table: Int32Array;
  /** New nodes go from `free` up to `freeEnd`, and then into the gaps, which are pairs of an end and a start. */
  private free = FIRST_NODE;
  private freeEnd: number;
  private gaps: number[] = [];

  constructor(
    readonly levels: number,
    private readonly budget: Budget,
    private readonly memoBytes = Infinity,
  ) {
    this.pool = this.allocate(1 << 10);
    this.freeEnd = this.pool.length;
    this.table = this.allocate(1 << 9);
    this.growMemo();
  }

  level(node: Node): number {
    return this.pool[node] >> SIZE_BITS;
  }

  /** The offset after the node's last pair. */
  end(node: Node): number {
    return node + HEADER + (this.pool[node] & SIZE_MASK);
  }

  child(node: Node, value: number): Node {
    const end = this.end(node);
    const at = seek(this.pool, node + HEADER, end, value);
    return at < end && this.pool[at] === value ? this.pool[at + 1] : EMPTY;
  }

  /** Fills the row with the node's pairs. */
  open(node: Node, row: Row): Row {
    const { pool } = this;
    row.clear();
    for (let at = node + HEADER, end = this.end(node); at < end; at += 2) row.push(pool[at], pool[at + 1]);
    return row;
  }

  /** Throws `LimitReached`, and then nothing has changed. */
  make(level: number, { cells, end: size }: Row): Node {
    if (size === 0) return EMPTY;
    if (4 * this.nodes > this.table.length) this.growTable();
    const { table, pool } = this;
    const header = (level << SIZE_BITS) | size;
    let hash = header;
    for (let i = 0; i < size; i += 2) hash = mix(hash + Math.imul(cells[i], 0x632be5ab), cells[i + 1]);
    const mask = table.length - 2;
    let at = hash & mask;
    for (let node; (node = table[at + 1]); at = (at + 2) & mask) {
      if (table[at] !== hash || pool[node] !== header) continue;
      let i = 0;
      while (i < size && pool[node + HEADER + i] === cells[i]) i++;
      if (i === size) return node;
    }
    const node = this.add(header, cells, size);
    table[at] = hash;
    table[at + 1] = node;
    return node;
  }

  /** Frees every node that the roots do not lead to. No operation may be under way. */
  collect(roots: readonly Node[]): void {
    const { pool } = this;
    const marks = new Int32Array((pool.length >> 6) + 1);
    // Nodes start at even offsets.
    const lives = (node: Node): boolean => node <= FULL || (marks[node >> 6] & (1 << (node >> 1))) !== 0;
    const mark = (node: Node): void => {
      if (lives(node)) return;
      marks[node >> 6] |= 1 << (node >> 1);
      for (let at = node + HEADER, end = this.end(node); at < end; at += 2) mark(pool[at + 1]);
    };
    roots.forEach(mark);
    this.memo.purge(lives);
    this.refill(this.table.slice(), this.table.fill(0), lives);
    const gaps: number[] = [];
    let start = FIRST_NODE;
    this.used = 0;
    for (let node = FIRST_NODE; node < pool.length;) {
      if (!lives(node)) node += 2;
      else {
        if (node > start) gaps.push(start, node);
        this.used += this.end(node) - node;
        start = node = this.end(node);
      }
    }
    gaps.push(start, pool.length);
    [this.gaps, this.free, this.freeEnd] = [gaps.reverse(), 0, 0];
  }

  /** Accounts for memory that goes with the forest. */
  spend(bytes: number): void {
    this.budget.spend(bytes);
    this.bytes += bytes;
  }

  close(): void {
    this.spend(-this.bytes);
  }

  private add(header: number, cells: Int32Array, size: number): Node {
    while (this.free + HEADER + size > this.freeEnd) {
      if (this.gaps.length === 0) this.growPool();
      this.free = this.gaps.pop()!;
      this.freeEnd = this.gaps.pop()!;
    }
    const { pool, free: node } = this;
    pool[node] = header;
    pool[node + 1] = 0;
    for (let i = 0; i < size; i++) pool[node + HEADER + i] = cells[i];
    this.free += HEADER + size;
    this.used += HEADER + size;
    this.nodes++;
    return node;
  }

  private growPool(): void {
    const old = this.pool;
    if (old.length >= LARGEST_POOL) throw new LimitReached("memory");
    this.pool = this.allocate(2 * old.length, old.byteLength);
    this.pool.set(old);
    this.gaps.push(this.pool.length, old.length);
  }

  private growTable(): void {
    const old = this.table;
    this.table = this.allocate(2 * old.length, old.byteLength);
    this.refill(old, this.table, () => true);
    this.growMemo();
  }

  private growMemo(): void {
    const words = MEMO_PER_TABLE * this.table.length;
    if (words <= LARGEST_MEMO && 4 * words <= this.memoBytes) this.memo.moveTo(this.allocate(words, this.memo.bytes));
  }

  private refill(from: Int32Array, table: Int32Array, lives: (node: Node) => boolean): void {
    const mask = table.length - 2;
    this.nodes = 0;
    for (let i = 0; i < from.length; i += 2) {
      if (!from[i + 1] || !lives(from[i + 1])) continue;
      let at = from[i] & mask;
      while (table[at + 1]) at = (at + 2) & mask;
      table[at] = from[i];
      table[at + 1] = from[i + 1];
      this.nodes++;
    }
  }

  private allocate(words: number, replaced = 0): Int32Array {
    this.spend(4 * words - replaced);
    try {
      const array = new Int32Array(words);
      if (words >= HUGE_FROM) askForHugePages(array);
      return array;
    } catch {
      this.spend(replaced - 4 * words);
      throw new LimitReached("memory");
    }
  }
}
