// The inner loops of a table, as JavaScript that is generated for one width of key.
//
// V8 runs them almost twice as fast when the arrays are constants of the code, which it assumes only of a function
// that has been instantiated once. So a table that grows large gets a copy of its own. Small ones share a warm one.

export interface KernelParts {
  /** Where the keys to insert lie. */
  readonly source: Int32Array;
  readonly slots: Int32Array;
  readonly keys: Int32Array;
  readonly hashes: Int32Array;
  readonly starts: Int32Array;
  readonly ids: Int32Array;
  /** The next number to give out, the end of its block, and a word that keeps idle reads from being optimised away. */
  readonly cursor: Int32Array;
  /** Renews the cursor. */
  readonly openBlock: () => void;
  readonly leftOver: (id: number, hash: number) => void;
}

export interface Kernel {
  /** Finds or adds each key, and leaves its number in `ids`. Returns how many were new. */
  insert(at: number, stride: number, count: number, mask: number, concurrent: boolean): number;
  clear(low: number, high: number): void;
  /** Enters those stored keys from `first` up to `end` that belong in the slots from `low` up to `high`. */
  refill(first: number, end: number, mask: number, low: number, high: number): void;
}

/** The arrays for a batch must have this many words to spare. */
export const UNROLL = 8;

type Factory = (parts: KernelParts) => Kernel;
const sharedFactories = new Map<number, Factory>();
let copies = 0;

export function sharedKernel(width: number, parts: KernelParts): Kernel {
  if (!sharedFactories.has(width)) sharedFactories.set(width, generate(width));
  return sharedFactories.get(width)!(parts);
}

export function privateKernel(width: number, parts: KernelParts): Kernel {
  return generate(width)(parts);
}

function generate(width: number): Factory {
  // The comment keeps V8 from handing back a function that it has compiled before.
  const body = `"use strict"; // ${copies++}
    const { source, slots, keys, hashes, starts, ids, cursor, openBlock, leftOver } = parts;
    return { ${insert(width)}, ${CLEAR}, ${refill(width)} };`;
  return new Function("parts", body) as Factory;
}

function each(count: number, piece: (i: number) => string, separator = " "): string {
  return Array.from({ length: count }, (_, i) => piece(i)).join(separator);
}

function hash(width: number, array: string): string {
  const mix = (w: number): string => `code = Math.imul(code ^ ${array}[at + ${w}], 0x9e3779b1); code ^= code >>> 15;`;
  return `let code = 0; ${each(width, mix)} code = Math.imul(code, 0x85ebca6b); code ^= code >>> 16;`;
}

/** Cache misses set the pace. A tight loop without branches lets the processor wait for many at once. */
function touch(count: string, read: (i: string) => string): string {
  const reads = each(UNROLL, (k) => read(`i + ${k}`), " ^ ");
  return `{ let sink = 0; for (let i = 0; i < ${count}; i += ${UNROLL}) sink ^= ${reads}; cursor[2] = sink; }`;
}

/** A run of slots may go on into the next cache line. */
const TOUCH_SLOTS = touch("count", (i) => `slots[hashes[${i}] & mask] ^ slots[(hashes[${i}] + 7) & mask]`);

/** Notes in `starts` the first slot that is free or has the right tag, and in `ids` the keys that will be compared. */
const SCAN = `
  let compared = 0;
  for (let i = 0; i < count; i++) {
    const tag = hashes[i] & ~mask;
    let slot = hashes[i] & mask, entry = slots[slot];
    while ((entry !== 0) & ((entry & ~mask) !== tag)) entry = slots[(slot = (slot + 1) & mask)];
    starts[i] = slot;
    ids[compared] = (entry & mask) - (entry !== 0);
    compared += entry !== 0;
  }`;

/** A key is written before its slot is claimed, so whoever sees the slot can read the key. */
function insert(width: number): string {
  return `insert(first, stride, count, mask, concurrent) {
    for (let i = 0, at = first; i < count; i++, at += stride) { ${hash(width, "source")} hashes[i] = code; }
    ${TOUCH_SLOTS} ${SCAN} ${touch("compared", (i) => `keys[ids[${i}] * ${width}]`)}
    let added = 0;
    for (let i = 0, at = first; i < count; i++, at += stride) {
      const tag = hashes[i] & ~mask, ${each(width, (w) => `w${w} = source[at + ${w}]`, ", ")};
      for (let slot = starts[i]; ; slot = (slot + 1) & mask) {
        let entry = slots[slot];
        if (entry === 0) {
          if (cursor[0] === cursor[1]) openBlock();
          const id = cursor[0], key = id * ${width};
          ${each(width, (w) => `keys[key + ${w}] = w${w};`)}
          if (concurrent) entry = Atomics.compareExchange(slots, slot, 0, tag | (id + 1));
          else slots[slot] = tag | (id + 1);
          if (entry === 0) { ids[i] = id; cursor[0] = id + 1; added++; break; }
        }
        if ((entry & ~mask) !== tag) continue;
        const id = (entry & mask) - 1, key = id * ${width};
        if (${each(width, (w) => `keys[key + ${w}] === w${w}`, " && ")}) { ids[i] = id; break; }
      }
    }
    return added;
  }`;
}

/** The built-in `fill` is several times slower on shared memory. */
const CLEAR = `clear(low, high) { for (let slot = low; slot < high; slot++) slots[slot] = 0; }`;

function refill(width: number): string {
  return `refill(first, end, mask, low, high) {
    let count = 0;
    for (let id = first; id < end; id++) {
      const at = id * ${width};
      ${hash(width, "keys")}
      ids[count] = id;
      hashes[count] = code;
      count += ((code & mask) >= low) & ((code & mask) < high);
    }
    ${TOUCH_SLOTS}
    for (let i = 0; i < count; i++) {
      let slot = hashes[i] & mask;
      while (slot < high && slots[slot] !== 0) slot++;
      if (slot < high) slots[slot] = (hashes[i] & ~mask) | (ids[i] + 1);
      else leftOver(ids[i], hashes[i]);
    }
  }`;
}
