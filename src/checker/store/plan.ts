// How a table's memory is laid out: the threads' desks, then the slots, then the keys.

/** Slots are probed this many at a time. A bucket fills from the front, and overflows into the next. */
export const BUCKET = 8;

/** A desk starts with these words, and goes on with an item for each key of a batch. */
export const Control = { MASK: 0, NEXT: 1, END: 2, CONCURRENT: 3, LOW: 4, HIGH: 5, SINK: 6, SIZE: 16 } as const;
export const Item = { HASH: 0, ID: 1, KEY: 2 } as const;

/** In bytes. */
export interface Plan {
  readonly slots: number;
  readonly keys: number;
  readonly bytes: number;
}

export function planFor(bytes: number): Plan {
  const desks = bytes / 32;
  return { slots: desks, keys: desks + bytes / 4, bytes };
}

export function slotsIn(memory: WebAssembly.Memory, { slots, keys }: Plan): Int32Array {
  return new Int32Array(memory.buffer, slots, (keys - slots) / 4);
}

export function keysIn(memory: WebAssembly.Memory, { keys, bytes }: Plan): Int32Array {
  return new Int32Array(memory.buffer, keys, (bytes - keys) / 4);
}
