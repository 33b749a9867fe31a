import { LimitReached } from "../budget.js";
import { type Region, type Regions, sharedWords } from "./region.js";
import { BLOCK, BlockField, Header, type SharedTable } from "./table.js";

const MAX_LOAD = 0.7;
/** A small table grows fourfold: memory is cheap there, and refilling is not. */
const SMALL_SLOTS = 2 ** 21;
const MAX_SLOTS = 2 ** 31;

/** Owns a table's memory. It runs on the main thread, while no thread inserts. */
export class TableGrowth {
  readonly shared: SharedTable;
  private readonly slots: Region;
  private readonly keys: Region;
  private readonly blocks: Region;

  constructor(regions: Regions, role: string, width: number, capacity: number, share = 0) {
    this.slots = regions.open(`${role} slots`, share / 6);
    this.keys = regions.open(`${role} keys`, share);
    this.blocks = regions.open(`${role} blocks`);
    const [slots, keys, blocks] = [this.slots.words, this.keys.words, this.blocks.words];
    this.shared = { width, capacity, header: sharedWords(Header.SIZE), slots, keys, blocks };
  }

  /** Makes room for that many threads to insert once more each. A table that is left stale must be refilled. */
  grow(threads: number): void {
    const { header, width, capacity } = this.shared;
    const margin = threads * (Math.ceil(capacity / BLOCK) + 1);
    const needed = (header[Header.BLOCKS] + margin) * BLOCK;
    let size = header[Header.MASK] + 1;
    while (size * MAX_LOAD < needed) size *= size < SMALL_SLOTS ? 4 : 2;
    if (size > MAX_SLOTS) throw new LimitReached("memory");
    this.slots.ensure(size);
    this.keys.ensure((needed + 1) * width);

    const blocks = Math.floor(Math.min(size * MAX_LOAD, this.keys.length / width - 1) / BLOCK);
    this.blocks.ensure(blocks * BlockField.SIZE);
    header[Header.STALE] = Number(size - 1 !== header[Header.MASK]);
    header[Header.MASK] = size - 1;
    header[Header.LIMIT] = blocks * BLOCK;
    header[Header.ROOM] = blocks - margin;
  }
}
