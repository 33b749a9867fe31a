import { TableGrowth } from "./growth.js";
import type { Regions } from "./region.js";
import { equal, Header, type SharedTable, Table } from "./table.js";

/** Wider states are collapsed: each part is kept once in a table of its own, and a state is its parts' numbers. */
const WIDEST_PLAIN = 8;

/** From this many states, code of the store's own repays the time that it takes to warm up. */
const LARGE = 50_000;

/** Of the machine's memory, for the states themselves. A search may have two stores. */
const MEMORY_SHARE = 0.4;

export interface SharedStore {
  readonly root: SharedTable;
  readonly parts: readonly SharedTable[];
}

/** One thread's view of the exact set of visited states. */
export class Store {
  readonly root: Table;
  readonly tables: readonly Table[];
  private readonly parts: readonly Table[];
  private readonly collapsed: Int32Array;
  private readonly changed: Int32Array;
  private specialised = false;

  /** States are always inserted from `words`. */
  constructor(
    { root, parts }: SharedStore,
    private readonly words: Int32Array,
  ) {
    this.collapsed = new Int32Array(root.capacity * parts.length);
    this.changed = new Int32Array(root.capacity * (parts[0]?.width ?? 0));
    this.root = new Table(root, parts.length > 0 ? this.collapsed : words);
    this.parts = parts.map((part) => new Table(part, this.changed));
    this.tables = [this.root, ...this.parts];
  }

  get crowded(): boolean {
    for (const table of this.tables) if (table.crowded) return true;
    return false;
  }

  /** Afterwards `root.ids` has the states' numbers. */
  insert(at: number, stride: number, count: number, stamp: number): void {
    const { parts } = this;
    if (!this.specialised && this.root.count >= LARGE) {
      this.specialised = true;
      for (const table of this.tables) table.specialise();
    }
    if (parts.length === 0) return this.root.insert(at, stride, count, stamp);
    for (let part = 0; part < parts.length; at += parts[part++].shared.width) this.collapse(part, at, stride, count);
    this.root.insert(0, parts.length, count, stamp);
  }

  /** Successors differ little from each other, so a part that repeats the one before it is not looked up. */
  private collapse(part: number, at: number, stride: number, count: number): void {
    const { collapsed, changed, words } = this;
    const [table, step] = [this.parts[part], this.parts.length];
    const { width } = table.shared;
    let distinct = 0;
    for (let i = 0; i < count; i++, at += stride) {
      if (i === 0 || !equal(words, at, words, at - stride, width)) {
        for (let w = 0; w < width; w++) changed[distinct * width + w] = words[at + w];
        distinct++;
      }
      collapsed[i * step + part] = distinct - 1;
    }
    table.insert(0, width, distinct, 0);
    for (let i = 0; i < count; i++) collapsed[i * step + part] = table.ids[collapsed[i * step + part]];
  }

  /** Copies `count` states with consecutive numbers out, `stride` apart. */
  read(id: number, count: number, into: Int32Array, at: number, stride: number): void {
    const { keys, width } = this.root.shared;
    const { parts } = this;
    if (parts.length === 0 && stride === width && count > 16)
      return into.set(keys.subarray(id * width, (id + count) * width), at);
    for (let from = id * width; count > 0; count--, from += width, at += stride) {
      if (parts.length === 0) for (let w = 0; w < width; w++) into[at + w] = keys[from + w];
      for (let part = 0, to = at; part < parts.length; part++) {
        const table = parts[part].shared;
        const start = keys[from + part] * table.width;
        for (let w = 0; w < table.width; w++) into[to++] = table.keys[start + w];
      }
    }
  }

  refill(share: number, shares: number): void {
    for (const table of this.tables) table.refill(share, shares);
  }

  settle(): void {
    for (const table of this.tables) table.settle();
  }
}

/** The main thread's store, which also owns the memory. */
export class OwnedStore extends Store {
  readonly shared: SharedStore;
  private readonly growth: readonly TableGrowth[];

  constructor(regions: Regions, role: string, width: number, capacity: number, words: Int32Array) {
    const parts = partWidths(width).map((size, part) => new TableGrowth(regions, `${role} ${part}`, size, capacity));
    const root = new TableGrowth(regions, role, parts.length || width, capacity, MEMORY_SHARE);
    const shared = { root: root.shared, parts: parts.map((part) => part.shared) };
    super(shared, words);
    this.shared = shared;
    this.growth = [root, ...parts];
    this.grow(1);
  }

  /** Returns whether the threads must now `refill` and `settle`. */
  grow(threads: number): boolean {
    for (const table of this.growth) table.grow(threads);
    return this.growth.some(({ shared }) => shared.header[Header.STALE]);
  }

  growAlone(): void {
    if (!this.grow(1)) return;
    this.refill(0, 1);
    this.settle();
  }
}

const MAX_PARTS = 16;

function partWidths(width: number): number[] {
  if (width <= WIDEST_PLAIN) return [];
  const size = Math.ceil(Math.max(Math.sqrt(2 * width), width / MAX_PARTS));
  return Array.from({ length: Math.ceil(width / size) }, (_, part) => Math.min(size, width - part * size));
}
