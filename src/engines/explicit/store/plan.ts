// How a table's memory is laid out: the threads' desks, then the slots, then the keys.

import type { Stretch } from "./arena.js";
import { Outgrown } from "./space.js";

/** Slots are probed this many at a time. A full bucket overflows into the next. */
export const BUCKET = 8;

/** The bit of a slot which says that its key has overflowed from another bucket. */
export const DISPLACED = 1 << 31;

/** A desk starts with these words. */
export const Control = { MASK: 0, NEXT: 1, END: 2, CONCURRENT: 3, LOW: 4, SINK: 5, SIZE: 16 } as const;

/** The search for one key of a batch. It has got to the bucket at SLOT, where the lanes in TRIED hold other keys. */
export const Item = { ID: 0, TAG: 1, SLOT: 2, TRIED: 3, SIZE: 4 } as const;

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

/** Where the parts of a desk begin and the last one ends, in words. */
export interface Desk {
  /** The most keys in a batch. */
  readonly room: number;
  readonly items: number;
  /** The numbers of the items that are still being worked on. */
  readonly list: number;
  /** The addresses of the words to fetch next. */
  readonly wanted: number;
  readonly keys: number;
  readonly end: number;
}

/** For batches of `capacity` keys. It is rounded up, so that searches share kernels. */
export function deskFor(width: number, capacity: number): Desk {
  const room = 1024 * Math.ceil(capacity / 1024);
  const list = Control.SIZE + Item.SIZE * room;
  const wanted = list + room + Control.SIZE;
  const keys = wanted + room + Control.SIZE;
  return { room, items: Control.SIZE, list, wanted, keys, end: keys + width * room + Control.SIZE };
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
