import { wideMemory } from "../wasm/wide.js";
import { compileKernel } from "./kernel.js";
import { keysIn, planFor, slotsIn } from "./plan.js";
import { type Region, type Regions, reserve, sharedWords } from "./region.js";
import { BLOCK, BlockField, Header, type SharedTable } from "./table.js";

const MAX_LOAD = 0.8;
/** A small table grows fourfold: memory is cheap there, and refilling is not. */
const SMALL_SLOTS = 2 ** 21;
/** The most that WebAssembly allows. */
const TABLE_BYTES = 2 ** 34;

/** Owns a table's memory. It runs on the main thread, while no thread inserts. */
export class TableGrowth {
  readonly shared: SharedTable;
  private readonly slots: Region;
  private readonly keys: Region;
  private readonly blocks: Region;

  constructor(regions: Regions, role: string, width: number, capacity: number) {
    const memory = regions.borrow(role, () => reserve(TABLE_BYTES, wideMemory));
    const plan = planFor(memory.buffer.byteLength);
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
    let size = header[Header.MASK] + 1;
    while (size * MAX_LOAD < needed) size *= size < SMALL_SLOTS ? 4 : 2;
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
