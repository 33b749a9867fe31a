// Copies and compares blocks of words, several at a time.

import { type Code, constant, pointer, unsigned } from "./instructions.js";

const simd = (opcode: number): Code => [0xfd, opcode];

/** The instructions for pieces of one size, in words. */
const ONE = { words: 1, load: 0x28, store: 0x36, xor: 0x73, or: 0x72, isAny: [0x45, 0x45] };
const TWO = { words: 2, load: 0x29, store: 0x37, xor: 0x85, or: 0x84, isAny: [0x50, 0x45] };
const FOUR = { words: 4, load: simd(0x00), store: simd(0x0b), xor: simd(0x51), or: simd(0x50), isAny: simd(0x53) };

/** The largest pieces that fit, and their places. The last one may overlap the one before it. */
function cover(words: number): { piece: Record<"load" | "store" | "xor" | "or" | "isAny", Code>; places: Code[] } {
  const piece = words >= 4 ? FOUR : words >= 2 ? TWO : ONE;
  const starts = Array.from({ length: Math.ceil(words / piece.words) }, (_, i) =>
    Math.min(i * piece.words, words - piece.words),
  );
  return { piece, places: starts.map((start) => [2, unsigned(4 * start)]) };
}

/** The blocks are the same, or do not overlap. `address` and `size` give operands the type that the memory needs. */
export function copy(to: Code, from: Code, words: number, address = pointer, size = pointer): Code {
  if (words > 64) return [address(to), address(from), size(constant(4 * words)), 0xfc, 0x0a, 0, 0];
  const { piece, places } = cover(words);
  return places.map((place) => [address(to), address(from), piece.load, place, piece.store, place]);
}

/** 1 if the blocks differ, else 0. */
export function differ(a: Code, b: Code, words: number, address = pointer): Code {
  const { piece, places } = cover(words);
  const differences = places.map((place, i) => [
    [address(a), piece.load, place],
    [address(b), piece.load, place],
    [piece.xor, i > 0 ? piece.or : []],
  ]);
  return [differences, piece.isAny];
}
