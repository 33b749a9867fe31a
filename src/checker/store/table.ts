// An exact set of keys of one width, which numbers them as they arrive.
//
// The keys lie in order of arrival, so they are the breadth-first queue too. The hash table holds one word for each:
// the key's number plus one in the low bits, and the rest of its hash in the high bits. To grow, the table is
// cleared and refilled from the keys, in place.

import { type Kernel, type KernelParts, privateKernel, sharedKernel, UNROLL } from "./kernel.js";

/** Threads take numbers in blocks. A block that is given up keeps a gap at its end. */
export const BLOCK = 256;

export const Header = { BLOCKS: 0, MASK: 16, ROOM: 17, STALE: 18, LIMIT: 19, COUNT: 32, SIZE: 48 } as const;

/** For each block: how many of its numbers are in use, and the stamp of the insertion that opened it. */
export const BlockField = { FILL: 0, STAMP: 1, SIZE: 2 } as const;

export interface SharedTable {
  readonly width: number;
  /** The most keys in one insertion. */
  readonly capacity: number;
  readonly header: Int32Array;
  readonly slots: Int32Array;
  readonly keys: Int32Array;
  readonly blocks: Int32Array;
}

const [NEXT, END] = [0, 1];
const CLEAR_AT_ONCE = 8192;

/** One thread's view of a table. */
export class Table {
  /** The numbers of the keys last inserted. */
  readonly ids: Int32Array;
  /** Whether other threads are inserting too. */
  concurrent = false;
  /** What is left of this thread's block. */
  private readonly cursor = new Int32Array(3);
  private readonly leftovers: (readonly [id: number, hash: number])[] = [];
  private readonly parts: KernelParts;
  private kernel: Kernel;
  private stamp = 0;

  /** Keys to insert are always taken from `source`. */
  constructor(
    readonly shared: SharedTable,
    source: Int32Array,
  ) {
    const { slots, keys, capacity, width } = shared;
    this.ids = new Int32Array(Math.max(capacity, BLOCK) + UNROLL);
    this.parts = {
      ...{ source, slots, keys, ids: this.ids, cursor: this.cursor },
      hashes: new Int32Array(this.ids.length),
      starts: new Int32Array(this.ids.length),
      openBlock: () => this.openBlock(),
      leftOver: (id, hash) => this.leftovers.push([id, hash]),
    };
    this.kernel = sharedKernel(width, this.parts);
  }

  get count(): number {
    return this.shared.header[Header.COUNT];
  }

  /** All numbers so far lie below this one, and all later ones will not. No other thread may hold a block. */
  get top(): number {
    const { cursor } = this;
    return cursor[NEXT] === cursor[END] ? this.shared.header[Header.BLOCKS] * BLOCK : cursor[NEXT];
  }

  /** No number reaches this one before the table has grown again. */
  get limit(): number {
    return this.shared.header[Header.LIMIT];
  }

  /** Nobody may start another insertion until the table has grown. */
  get crowded(): boolean {
    return this.shared.header[Header.BLOCKS] > this.shared.header[Header.ROOM];
  }

  blockEnd(block: number): number {
    return block * BLOCK + this.shared.blocks[block * BlockField.SIZE + BlockField.FILL];
  }

  stampOf(id: number): number {
    return this.shared.blocks[Math.floor(id / BLOCK) * BlockField.SIZE + BlockField.STAMP];
  }

  giveUpBlock(): void {
    this.cursor[END] = this.cursor[NEXT] = 0;
  }

  /** Inserts `count` keys that lie `stride` apart. */
  insert(at: number, stride: number, count: number, stamp: number): void {
    const { header } = this.shared;
    this.stamp = stamp;
    const added = this.kernel.insert(at, stride, count, header[Header.MASK], this.concurrent);
    if (added === 0) return;
    this.recordFill();
    if (this.concurrent) Atomics.add(header, Header.COUNT, added);
    else header[Header.COUNT] += added;
  }

  specialise(): void {
    this.kernel = privateKernel(this.shared.width, this.parts);
  }

  private openBlock(): void {
    if (this.cursor[END] > 0) this.recordFill();
    const block = Atomics.add(this.shared.header, Header.BLOCKS, 1);
    this.shared.blocks[block * BlockField.SIZE + BlockField.STAMP] = this.stamp;
    this.cursor[NEXT] = block * BLOCK;
    this.cursor[END] = (block + 1) * BLOCK;
  }

  private recordFill(): void {
    const start = this.cursor[END] - BLOCK;
    this.shared.blocks[(start / BLOCK) * BlockField.SIZE + BlockField.FILL] = this.cursor[NEXT] - start;
  }

  /** Clears and refills one of several equal shares of a stale table. After all threads have, each must `settle`. */
  refill(share: number, shares: number): void {
    const { header } = this.shared;
    if (!header[Header.STALE]) return;
    const mask = header[Header.MASK];
    const [low, high] = [share, share + 1].map((n) => Math.floor(((mask + 1) * n) / shares));
    for (let at = low; at < high; at += CLEAR_AT_ONCE) this.kernel.clear(at, Math.min(at + CLEAR_AT_ONCE, high));
    for (let block = 0; block < header[Header.BLOCKS]; block++) {
      this.kernel.refill(block * BLOCK, this.blockEnd(block), mask, low, high);
    }
  }

  /** Places the keys that ran over the end of this thread's share. */
  settle(): void {
    const { header, slots } = this.shared;
    const mask = header[Header.MASK];
    for (const [id, hash] of this.leftovers.splice(0)) {
      let slot = hash & mask;
      while (Atomics.compareExchange(slots, slot, 0, (hash & ~mask) | (id + 1)) !== 0) slot = (slot + 1) & mask;
    }
  }
}

export function equal(a: Int32Array, atA: number, b: Int32Array, atB: number, width: number): boolean {
  let difference = 0;
  for (let w = 0; w < width; w++) difference |= a[atA + w] ^ b[atB + w];
  return difference === 0;
}
