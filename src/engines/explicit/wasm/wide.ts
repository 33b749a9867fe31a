// A shared memory with 64-bit addresses, and the instructions that the store uses on it.

import { setFlagsFromString } from "node:v8";
import { encodeModule, External, Section, section, text } from "./encoding.js";
import { type Cell, type Code, unsigned, wideConstant, widen } from "./instructions.js";

export const PAGE = 65536;
export const I64 = 0x7e;
export const V128 = 0x7b;

/** The most that WebAssembly allows. */
export const MOST_BYTES = 2 ** 34;

function memoryType(least: number, most: number): Code {
  const sharedAndWide = 0x07;
  return [sharedAndWide, unsigned(least / PAGE), unsigned(most / PAGE)];
}

/** The type under which a module imports such a memory. Were it allowed to be empty, each access would be checked twice. */
export const ANY_MEMORY = memoryType(PAGE, MOST_BYTES);

const WIDE = { on: "--experimental-wasm-memory64", off: "--no-experimental-wasm-memory64" };

/** A V8 that needs that flag also tests each address in software. Code that follows no user's index can go without. */
export const UNCHECKED = { on: `${WIDE.on} --no-wasm-bounds-checks`, off: `${WIDE.off} --wasm-bounds-checks` };

const ATTEMPTS = 20;

/**
 * Node 20 has 64-bit addresses only behind a flag. It is switched off again at once, since V8 rejects every cache of
 * compiled code, Node's own included, while its flags differ. Another thread may do that just too early for this one.
 */
export function compileWide(sections: readonly Code[], flags = WIDE): WebAssembly.Module {
  const code = encodeModule(sections);
  for (let attempt = 0; ; attempt++) {
    if (attempt > 0) setFlagsFromString(flags.on);
    try {
      return new WebAssembly.Module(code);
    } catch (failure) {
      if (attempt === ATTEMPTS) throw failure;
    } finally {
      if (attempt > 0) setFlagsFromString(flags.off);
    }
  }
}

const definitions = new Map<number, WebAssembly.Module>();

/** Only a module can define such a memory. Throws a RangeError if there is no room for it. */
export function wideMemory(bytes: number): WebAssembly.Memory {
  if (!definitions.has(bytes)) {
    const exported = section(Section.EXPORT, [[text("memory"), External.MEMORY, 0]]);
    definitions.set(bytes, compileWide([section(Section.MEMORY, [memoryType(bytes, bytes)]), exported]));
  }
  return new WebAssembly.Instance(definitions.get(bytes)!).exports.memory as WebAssembly.Memory;
}

/** The address `base + index * size`, for an unsigned 32-bit index. */
export function address(base: number, index: Code, size = 1): Code {
  return [widen(index), size === 1 ? [] : [wideConstant(size), 0x7e], base === 0 ? [] : [wideConstant(base), 0x7c]];
}

export const compareExchange = (at: Code, expected: Code, value: Code): Code => [at, expected, value, 0xfe, 0x48, 2, 0];
export const trailingZeros = (value: Code): Code => [value, 0x68];

export const loadLanes = (at: Code, offset: number): Code => [at, 0xfd, 0x00, 4, offset];
export const storeLanes = (at: Code, offset: number, lanes: Code): Code => [at, lanes, 0xfd, 0x0b, 4, offset];
export const splat = (value: Code): Code => [value, 0xfd, 0x11];
export const andLanes = (left: Code, right: Code): Code => [left, right, 0xfd, 0x4e];
export const equalLanes = (left: Code, right: Code): Code => [left, right, 0xfd, 0x37];
/** The signs of the eight lanes of two vectors, as bits. */
export const laneBits = (low: Code, high: Code): Code => [low, high, 0xfd, 0x85, 0x01, 0xfd, 0x84, 0x01];

/** Hashes the words at an address, two at a time. `sum` is a 64-bit local. */
export function hash(at: Code, words: number, sum: Cell): Code {
  const times = (factor: number): Code => [wideConstant(factor), 0x7e];
  const highHalf = [wideConstant(32), 0x88];
  const rounds = Array.from({ length: Math.ceil(words / 2) }, (_, pair) => [
    [at, 2 * pair + 1 < words ? 0x29 : 0x35, 2, unsigned(8 * pair), pair > 0 ? 0x85 : []],
    [sum.set(times(0x1e3779b97f4a7d)), sum.get, sum.get, highHalf, 0x85],
  ]);
  return [rounds, times(0x1f58476d1ce4e5), highHalf, 0xa7];
}
