import { compileKernel } from "./kernel.js";
import { BLOCK, BUCKET, deskFor, keysIn, MAX_LOAD, planFor, slotsIn } from "./plan.js";
import { type Region, type Regions, sharedWords } from "./region.js";
import { BlockField, Header, type SharedTable } from "./table.js";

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
    const desk = deskFor(width, capacity);
    const desks = 4 * threads * desk.end;
    const stretch = regions.openTable(role, () => desks + 4 * this.keysNeeded * (width + 2));
    const { memory } = stretch;
    const plan = planFor(stretch, width, desks);
    // What an earlier search left does no harm: slots and keys are written before they are read.
    [this.slots, this.keys] = [slotsIn, keysIn].map((part) => regions.use({ words: part(memory, plan), dirty: 0 }));
    this.blocks = regions.open(`${role} blocks`);
    this.shared = {
      width,
      capacity,
      desk,
      memory,
      plan,
      kernel: compileKernel(plan, desk, width),
      header: sharedWords(Header.SIZE),
      blocks: this.blocks.words,
    };
  }

  /** Makes room for that many threads to insert once more each. A table that is left stale must be split, and grow again. */
  grow(threads: number): void {
    const { header, width, capacity } = this.shared;
    const margin = threads * (Math.ceil(capacity / BLOCK) + 1);
    const needed = (header[Header.BLOCKS] + margin) * BLOCK;
    this.keysNeeded = needed;
    const empty = header[Header.BLOCKS] === 0;
    let size = Math.max(BUCKET, header[Header.MASK] + 1);
    const stale = !empty && size * MAX_LOAD < needed;
    if (stale) size *= 2;
    while (empty && size * MAX_LOAD < needed) size *= 2;
    this.slots.ensure(size);
    if (empty) this.slots.words.fill(0, 0, size);
    this.keys.ensure(needed * width);

    const blocks = Math.floor(Math.min(size * MAX_LOAD, this.keys.length / width) / BLOCK);
    this.blocks.ensure(blocks * BlockField.SIZE);
    header[Header.STALE] = Number(stale);
    header[Header.MASK] = size - 1;
    header[Header.LIMIT] = blocks * BLOCK;
    header[Header.ROOM] = blocks - margin;
  }
}
