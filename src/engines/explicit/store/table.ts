// An exact set of keys of one width, which numbers them as they arrive.
//
// The keys lie in order of arrival, so they are the breadth-first queue too. The hash table holds one word for each:
// the key's number plus one in the low bits, then the rest of its hash, then the bit DISPLACED. So the table can double
// in place: the next bit of each hash is at hand, and only displaced keys must be hashed again.

import type { Kernel } from "./kernel.js";
import { BLOCK, BUCKET, Control, type Desk, DISPLACED, Item, keysIn, type Plan, slotsIn } from "./plan.js";

export const Header = { BLOCKS: 0, MASK: 16, ROOM: 17, STALE: 18, LIMIT: 19, DESKS: 20, COUNT: 32, SIZE: 48 } as const;

/** For each block: where its numbers in use end, and the stamp of the insertion that opened it. */
export const BlockField = { END: 0, STAMP: 1, SIZE: 2 } as const;

export interface SharedTable {
  readonly width: number;
  /** The most keys in one insertion. */
  readonly capacity: number;
  readonly desk: Desk;
  readonly header: Int32Array;
  readonly memory: WebAssembly.Memory;
  readonly plan: Plan;
  readonly kernel: WebAssembly.Module;
  readonly blocks: Int32Array;
}

/** One thread's view of a table. */
export class Table {
  readonly keys: Int32Array;
  /** Whether other threads are inserting too. */
  concurrent = false;
  private readonly kernel: Kernel;
  /** This thread's own part of the memory. */
  private readonly desk: Int32Array;
  /** Where that lies among the desks, in bytes. */
  private readonly seat: number;
  /** What is left of this thread's block. */
  private next = 0;
  private end = 0;
  /** How many keys of the last batch were not found at once. The desk lists them. */
  private missed = 0;
  private readonly leftovers: (readonly [home: number, entry: number])[] = [];

  constructor(readonly shared: SharedTable) {
    const { memory, plan, header, desk } = shared;
    const bytes = 4 * desk.end;
    this.seat = bytes * Atomics.add(header, Header.DESKS, 1);
    if (plan.desks + this.seat + bytes > plan.slots) throw new Error("A table has no desk for this thread.");
    this.desk = new Int32Array(memory.buffer, plan.desks + this.seat, bytes / 4);
    this.keys = keysIn(memory, plan);
    this.kernel = new WebAssembly.Instance(shared.kernel, { host: { memory } }).exports as unknown as Kernel;
  }

  get count(): number {
    return this.shared.header[Header.COUNT];
  }

  /** All numbers so far lie below this one, and all later ones will not. No other thread may hold a block. */
  get top(): number {
    return this.next === this.end ? this.shared.header[Header.BLOCKS] * BLOCK : this.next;
  }

  /** No number reaches this one before the table has grown again. */
  get limit(): number {
    return this.shared.header[Header.LIMIT];
  }

  /** Nobody may start another insertion until the table has grown. */
  get crowded(): boolean {
    return this.shared.header[Header.BLOCKS] > this.shared.header[Header.ROOM];
  }

  /** The number itself, or else the end of the gap in which it lies. */
  usedFrom(id: number): number {
    const { blocks, header } = this.shared;
    let block = Math.floor(id / BLOCK);
    if (id < blocks[block * BlockField.SIZE + BlockField.END]) return id;
    do block++;
    while (block < header[Header.BLOCKS] && blocks[block * BlockField.SIZE + BlockField.END] <= block * BLOCK);
    return block * BLOCK;
  }

  /** Where the numbers in use that follow this one end, or `limit` if that comes first. */
  gapFrom(id: number, limit: number): number {
    for (let block = Math.floor(id / BLOCK); ; block++) {
      const end = Math.max(block * BLOCK, this.shared.blocks[block * BlockField.SIZE + BlockField.END]);
      if (end >= limit || end < (block + 1) * BLOCK) return Math.min(end, limit);
    }
  }

  stampOf(id: number): number {
    return this.shared.blocks[Math.floor(id / BLOCK) * BlockField.SIZE + BlockField.STAMP];
  }

  giveUpBlock(): void {
    this.next = this.end;
  }

  /** Puts keys that lie `stride` apart into the batch, from the place `item` on. */
  put(item: number, count: number, words: Int32Array, at: number, stride: number): void {
    const { desk } = this;
    const { width } = this.shared;
    const first = this.shared.desk.keys + item * width;
    if (stride === width && count > 16) return desk.set(words.subarray(at, at + count * width), first);
    for (let w = 0; w < width; w++) {
      for (let i = 0, to = first + w, from = at + w; i < count; i++, to += width, from += stride)
        desk[to] = words[from];
    }
  }

  /** The number of a key of the batch, after `insert`. */
  idOf(item: number): number {
    return this.desk[Control.SIZE + item * Item.SIZE + Item.ID];
  }

  /** Files the value of each item that may have been added at its number less `base`. Lower numbers go to place 0. */
  fileAdded(values: Uint8Array, into: Uint8Array, base: number): void {
    const { desk } = this;
    for (let at = this.shared.desk.list, end = at + this.missed; at < end; at++) {
      const item = desk[at];
      into[Math.max(0, desk[Control.SIZE + item * Item.SIZE + Item.ID] - base)] = values[item];
    }
  }

  insert(count: number, stamp: number): void {
    const { desk, kernel } = this;
    const { header, blocks } = this.shared;
    desk[Control.MASK] = header[Header.MASK];
    desk[Control.CONCURRENT] = Number(this.concurrent);
    this.missed = kernel.find(this.seat, 0, count);
    let added = 0;
    for (let done = 0; done < this.missed;) {
      if (this.next === this.end) this.openBlock(stamp);
      desk[Control.NEXT] = this.next;
      desk[Control.END] = this.end;
      done = kernel.add(this.seat, done, this.missed);
      added += desk[Control.NEXT] - this.next;
      this.next = desk[Control.NEXT];
      blocks[(this.end / BLOCK - 1) * BlockField.SIZE + BlockField.END] = this.next;
    }
    if (this.concurrent) Atomics.add(header, Header.COUNT, added);
    else header[Header.COUNT] += added;
  }

  private openBlock(stamp: number): void {
    const block = Atomics.add(this.shared.header, Header.BLOCKS, 1);
    this.shared.blocks[block * BlockField.SIZE + BlockField.STAMP] = stamp;
    this.next = block * BLOCK;
    this.end = (block + 1) * BLOCK;
  }

  /** A stale table has just doubled. All threads must split their shares of the old half, and then all must settle. */
  split(share: number, shares: number): void {
    const { desk, kernel } = this;
    const { header, desk: parts } = this.shared;
    if (!header[Header.STALE]) return;
    const buckets = (header[Header.MASK] + 1) / 2 / BUCKET;
    const [low, high] = [share, share + 1].map((n) => BUCKET * Math.floor((buckets * n) / shares));
    [desk[Control.MASK], desk[Control.LOW]] = [header[Header.MASK], low];
    for (let from = low; from < high; from += parts.room) {
      for (let left = kernel.split(this.seat, from, Math.min(from + parts.room, high)); left-- > 0;) {
        const item = parts.items + Item.SIZE * desk[parts.list + left];
        this.leftovers.push([desk[item + Item.SLOT], desk[item + Item.TAG] | (desk[item + Item.ID] + 1)]);
      }
    }
  }

  /** Places the keys that had overflowed into this thread's share. */
  settle(): void {
    const { header, memory, plan } = this.shared;
    const [slots, mask] = [slotsIn(memory, plan), header[Header.MASK]];
    for (const [home, entry] of this.leftovers.splice(0)) {
      let step = 0;
      while (Atomics.compareExchange(slots, (home + step) & mask, 0, step < BUCKET ? entry : entry | DISPLACED)) step++;
    }
  }
}

export function equal(a: Int32Array, atA: number, b: Int32Array, atB: number, width: number): boolean {
  let difference = 0;
  for (let w = 0; w < width; w++) difference |= a[atA + w] ^ b[atB + w];
  return difference === 0;
}
