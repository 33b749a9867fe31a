import { compileKernel } from "./kernel.js";
import { BLOCK, deskBytes, keysIn, MAX_LOAD, planFor, slotsIn } from "./plan.js";
import { type Region, type Regions, sharedWords } from "./region.js";
import { BlockField, Header, type SharedTable } from "./table.js";

/** A small table grows fourfold: memory is cheap there, and refilling is not. */
const SMALL_SLOTS = 2 ** 21;

/** How many threads may insert, and how many keys at once. */
export interface Load {
  readonly threads: number;
  readonly capacity: number;
}

/** Owns a table's memory. It runs on the main thread, while no thread inserts. */
export class TableGrowth {
  readonly shared: SharedTable;
  private readonly slots: Region;
  private readonly keys: Region;
  private readonly blocks: Region;
  private keysNeeded = 0;

  constructor(regions: Regions, role: string, width: number, { threads, capacity }: Load) {
    const desks = threads * deskBytes(width, capacity);
    const stretch = regions.openTable(role, () => desks + 4 * this.keysNeeded * (width + 2));
    const { memory } = stretch;
    const plan = planFor(stretch, width, desks);
    // What an earlier search left does no harm: growth clears the slots, and keys are written before they are read.
    [this.slots, this.keys] = [slotsIn, keysIn].map((part) => regions.use({ words: part(memory, plan), dirty: 0 }));
    this.blocks = regions.open(`${role} blocks`);
    this.shared = {
      width,
      capacity,
      memory,
      plan,
      kernel: compileKernel(plan, width),
      header: sharedWords(Header.SIZE),
      blocks: this.blocks.words,
    };
  }

  /** Makes room for that many threads to insert once more each. A table that is left stale must be refilled. */
  grow(threads: number): void {
    const { header, width, capacity } = this.shared;
    const margin = threads * (Math.ceil(capacity / BLOCK) + 1);
    const needed = (header[Header.BLOCKS] + margin) * BLOCK;
    this.keysNeeded = needed;
    const small = Math.min(SMALL_SLOTS, this.slots.words.length / 2);
    let size = header[Header.MASK] + 1;
    while (size * MAX_LOAD < needed) size *= size < small ? 4 : 2;
    this.slots.ensure(size);
    this.keys.ensure(needed * width);

    const blocks = Math.floor(Math.min(size * MAX_LOAD, this.keys.length / width) / BLOCK);
    this.blocks.ensure(blocks * BlockField.SIZE);
    header[Header.STALE] = Number(size - 1 !== header[Header.MASK]);
    header[Header.MASK] = size - 1;
    header[Header.LIMIT] = blocks * BLOCK;
    header[Header.ROOM] = blocks - margin;
  }
}
