import { type Load, TableGrowth } from "./growth.js";
import type { Regions } from "./region.js";
import { equal, Header, type SharedTable, Table } from "./table.js";

/** Wider states are collapsed: each part is kept once in a table of its own, and a state is its parts' numbers. */
const WIDEST_PLAIN = 8;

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

  /** States are always inserted from `words`. */
  constructor(
    { root, parts }: SharedStore,
    private readonly words: Int32Array,
  ) {
    this.collapsed = new Int32Array(root.capacity * parts.length);
    this.root = new Table(root);
    this.parts = parts.map((part) => new Table(part));
    this.tables = [this.root, ...this.parts];
  }

  get crowded(): boolean {
    for (const table of this.tables) if (table.crowded) return true;
    return false;
  }

  /** Afterwards `root.idOf` gives the states' numbers. */
  insert(at: number, stride: number, count: number, stamp: number): void {
    const { root, parts } = this;
    for (let part = 0, from = at; part < parts.length; from += parts[part++].shared.width)
      this.collapse(part, from, stride, count);
    if (parts.length === 0) root.put(0, count, this.words, at, stride);
    else root.put(0, count, this.collapsed, 0, parts.length);
    root.insert(count, stamp);
  }

  /** Successors differ little from each other, so a part that repeats the one before it is not looked up. */
  private collapse(part: number, at: number, stride: number, count: number): void {
    const { collapsed, words } = this;
    const [table, step] = [this.parts[part], this.parts.length];
    const { width } = table.shared;
    let distinct = 0;
    for (let i = 0; i < count; i++, at += stride) {
      if (i === 0 || !equal(words, at, words, at - stride, width)) table.put(distinct++, 1, words, at, stride);
      collapsed[i * step + part] = distinct - 1;
    }
    table.insert(distinct, 0);
    for (let i = 0; i < count; i++) collapsed[i * step + part] = table.idOf(collapsed[i * step + part]);
  }

  /** Copies `count` states with consecutive numbers out, `stride` apart. */
  read(id: number, count: number, into: Int32Array, at: number, stride: number): void {
    const { keys } = this.root;
    const { width } = this.root.shared;
    const { parts } = this;
    if (parts.length === 0 && stride === width && count > 16)
      return into.set(keys.subarray(id * width, (id + count) * width), at);
    for (let from = id * width; count > 0; count--, from += width, at += stride) {
      if (parts.length === 0) for (let w = 0; w < width; w++) into[at + w] = keys[from + w];
      for (let part = 0, to = at; part < parts.length; part++) {
        const [source, size] = [parts[part].keys, parts[part].shared.width];
        for (let w = 0, start = keys[from + part] * size; w < size; w++) into[to++] = source[start + w];
      }
    }
  }

  split(share: number, shares: number): void {
    for (const table of this.tables) table.split(share, shares);
  }

  settle(): void {
    for (const table of this.tables) table.settle();
  }
}

/** The main thread's store, which also owns the memory. */
export class OwnedStore extends Store {
  readonly shared: SharedStore;
  private readonly growth: readonly TableGrowth[];

  constructor(regions: Regions, role: string, width: number, load: Load, words: Int32Array) {
    const parts = partWidths(width).map((size, part) => new TableGrowth(regions, `${role} ${part}`, size, load));
    const root = new TableGrowth(regions, role, parts.length || width, load);
    const shared = { root: root.shared, parts: parts.map((part) => part.shared) };
    super(shared, words);
    this.shared = shared;
    this.growth = [root, ...parts];
    this.growAlone();
  }

  /** Returns whether the threads must now `split` and `settle`, after which it must be called again. */
  grow(threads: number): boolean {
    for (const table of this.growth) table.grow(threads);
    return this.growth.some(({ shared }) => shared.header[Header.STALE]);
  }

  growAlone(): void {
    while (this.grow(1)) {
      this.split(0, 1);
      this.settle();
    }
  }
}

const MAX_PARTS = 16;

function partWidths(width: number): number[] {
  if (width <= WIDEST_PLAIN) return [];
  const size = Math.ceil(Math.max(1 + Math.sqrt(width / 2), width / MAX_PARTS));
  return Array.from({ length: Math.ceil(width / size) }, (_, part) => Math.min(size, width - part * size));
}
