// How a table's memory is laid out: the threads' desks, then the slots, then the keys.

import type { Stretch } from "./arena.js";
import { Outgrown } from "./space.js";

/** Slots are probed this many at a time. A bucket fills from the front, and overflows into the next. */
export const BUCKET = 8;

/** A desk starts with these words, and goes on with an item for each key of a batch. */
export const Control = { MASK: 0, NEXT: 1, END: 2, CONCURRENT: 3, LOW: 4, HIGH: 5, SINK: 6, SIZE: 16 } as const;
export const Item = { HASH: 0, ID: 1, KEY: 2 } as const;

/** Threads take numbers in blocks. A block that is given up keeps a gap at its end. */
export const BLOCK = 256;

export const MAX_LOAD = 0.8;
const MOST_SLOTS = 2 ** 30;

/** Where the parts begin and the last one ends, in bytes. */
export interface Plan {
  readonly desks: number;
  readonly slots: number;
  readonly keys: number;
  readonly end: number;
}

/** For batches of `capacity` keys. */
export function deskBytes(width: number, capacity: number): number {
  return 4 * Control.SIZE * (2 + Math.ceil((Math.max(capacity, BLOCK + 1) * (Item.KEY + width)) / Control.SIZE));
}

/** Divides the stretch so that it holds most keys. The desks get more than they need, so that searches share kernels. */
export function planFor({ start, bytes }: Stretch, width: number, allDesks: number): Plan {
  const desks = Math.max(bytes / 32, allDesks);
  const words = (bytes - desks) / 4;
  if (words <= BUCKET) throw new Outgrown();
  let slots = BUCKET;
  while (slots < MOST_SLOTS && (words - 2 * slots) / width > MAX_LOAD * slots) slots *= 2;
  return { desks: start, slots: start + desks, keys: start + desks + 4 * slots, end: start + bytes };
}

export function slotsIn(memory: WebAssembly.Memory, { slots, keys }: Plan): Int32Array {
  return new Int32Array(memory.buffer, slots, (keys - slots) / 4);
}

export function keysIn(memory: WebAssembly.Memory, { keys, end }: Plan): Int32Array {
  return new Int32Array(memory.buffer, keys, (end - keys) / 4);
}
