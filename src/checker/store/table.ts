// An exact set of keys of one width, which numbers them as they arrive.
//
// The keys lie in order of arrival, so they are the breadth-first queue too. The hash table holds one word for each:
// the key's number plus one in the low bits, and the rest of its hash in the high bits. To grow, the table is
// cleared and refilled from the keys, in place.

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

/** One thread's view of a table. */
export class Table {
  /** The numbers of the keys last inserted. */
  readonly ids: Int32Array;
  /** Whether other threads are inserting too. */
  concurrent = false;
  private readonly hashes: Int32Array;
  /** What is left of this thread's block. */
  private next = 0;
  private end = 0;
  private readonly leftovers: number[] = [];

  constructor(readonly shared: SharedTable) {
    this.ids = new Int32Array(Math.max(shared.capacity, BLOCK));
    this.hashes = new Int32Array(this.ids.length + 1);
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

  blockEnd(block: number): number {
    return block * BLOCK + this.shared.blocks[block * BlockField.SIZE + BlockField.FILL];
  }

  stampOf(id: number): number {
    return this.shared.blocks[Math.floor(id / BLOCK) * BlockField.SIZE + BlockField.STAMP];
  }

  giveUpBlock(): void {
    this.next = this.end;
  }

  /** Inserts `count` keys that lie `stride` apart. */
  insert(words: Int32Array, at: number, stride: number, count: number, stamp: number): void {
    const { header, slots, keys, width } = this.shared;
    const { hashes, ids, concurrent } = this;
    const mask = header[Header.MASK];
    for (let i = 0; i < count; i++) hashes[i] = hash(words, at + i * stride, width);
    this.prefetch(count, mask);

    let added = 0;
    for (let i = 0; i < count; i++, at += stride) {
      const tag = hashes[i] & ~mask;
      for (let slot = hashes[i] & mask; ; slot = (slot + 1) & mask) {
        let entry = slots[slot];
        if (entry === 0) {
          if (this.next === this.end) this.openBlock(stamp);
          const id = this.next;
          for (let w = 0; w < width; w++) keys[id * width + w] = words[at + w];
          if (concurrent) entry = Atomics.compareExchange(slots, slot, 0, tag | (id + 1));
          else slots[slot] = tag | (id + 1);
          if (entry === 0) {
            ids[i] = this.next++;
            if (this.next === this.end) this.recordFill();
            added++;
            break;
          }
        }
        const id = (entry & mask) - 1;
        if ((entry & ~mask) === tag && equal(keys, id * width, words, at, width)) {
          ids[i] = id;
          break;
        }
      }
    }
    if (added > 0) this.recordFill();
    if (concurrent) Atomics.add(header, Header.COUNT, added);
    else header[Header.COUNT] += added;
  }

  /** Cache misses set the pace. Short loops without branches let the processor wait for many at once. */
  private prefetch(count: number, mask: number): void {
    const { slots, keys, width } = this.shared;
    const { hashes, ids } = this;
    for (let i = 0; i < count; i++) ids[i] = slots[hashes[i] & mask];
    let sink = 0;
    for (let i = 0; i < count; i++) {
      const id = ids[i] ^ (hashes[i] & ~mask);
      sink ^= keys[(id & -Number(id >>> 0 <= mask)) * width];
    }
    hashes[count] = sink;
  }

  private openBlock(stamp: number): void {
    const block = Atomics.add(this.shared.header, Header.BLOCKS, 1);
    this.shared.blocks[block * BlockField.SIZE + BlockField.STAMP] = stamp;
    this.next = block * BLOCK;
    this.end = this.next + BLOCK;
  }

  private recordFill(): void {
    const start = this.end - BLOCK;
    this.shared.blocks[(start / BLOCK) * BlockField.SIZE + BlockField.FILL] = this.next - start;
  }

  /** Clears and refills one of several equal shares of a stale table. After all threads have, each must `settle`. */
  refill(share: number, shares: number): void {
    const { header, slots, keys, width } = this.shared;
    if (!header[Header.STALE]) return;
    const { hashes, ids } = this;
    const mask = header[Header.MASK];
    const [low, high] = [share, share + 1].map((n) => Math.floor(((mask + 1) * n) / shares));
    slots.fill(0, low, high);
    for (let block = 0; block < header[Header.BLOCKS]; block++) {
      let count = 0;
      for (let id = block * BLOCK, end = this.blockEnd(block); id < end; id++) {
        ids[count] = id;
        hashes[count] = hash(keys, id * width, width);
        count += Number(((hashes[count] & mask) - low) >>> 0 < high - low);
      }
      this.place(count, mask, high);
    }
  }

  private place(count: number, mask: number, high: number): void {
    const { slots } = this.shared;
    const { hashes, ids } = this;
    let sink = 0;
    for (let i = 0; i < count; i++) sink ^= slots[hashes[i] & mask];
    hashes[count] = sink;
    for (let i = 0; i < count; i++) {
      let slot = hashes[i] & mask;
      while (slot < high && slots[slot] !== 0) slot++;
      if (slot < high) slots[slot] = (hashes[i] & ~mask) | (ids[i] + 1);
      else this.leftovers.push(ids[i]);
    }
  }

  /** Places the keys that ran over the end of this thread's share. */
  settle(): void {
    const { header, slots, keys, width } = this.shared;
    const mask = header[Header.MASK];
    for (const id of this.leftovers.splice(0)) {
      const code = hash(keys, id * width, width);
      let slot = code & mask;
      while (Atomics.compareExchange(slots, slot, 0, (code & ~mask) | (id + 1)) !== 0) slot = (slot + 1) & mask;
    }
  }
}

function hash(words: Int32Array, at: number, width: number): number {
  let code = 0;
  for (let w = 0; w < width; w++) {
    code = Math.imul(code ^ words[at + w], 0x9e3779b1);
    code ^= code >>> 15;
  }
  code = Math.imul(code, 0x85ebca6b);
  return code ^ (code >>> 16);
}

export function equal(a: Int32Array, atA: number, b: Int32Array, atB: number, width: number): boolean {
  let difference = 0;
  for (let w = 0; w < width; w++) difference |= a[atA + w] ^ b[atB + w];
  return difference === 0;
}
