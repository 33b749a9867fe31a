// Relations as plain shared arrays, so that they can be posted to a worker.

import { sharedWords } from "../store/region.js";

/** A row of `width` words for each item, with a bit for each item that it is related to. */
export interface Matrix {
  readonly width: number;
  readonly bits: Int32Array;
}

/** Item i has the entries from `starts[i]` up to `starts[i + 1]`. */
export interface Lists {
  readonly starts: Int32Array;
  readonly entries: Int32Array;
}

export function matrix(rows: number, columns: number): Matrix {
  const width = Math.ceil(columns / 32);
  return { width, bits: sharedWords(rows * width) };
}

export function hasBit(words: Int32Array, at: number, bit: number): boolean {
  return ((words[at + (bit >> 5)] >>> bit) & 1) === 1;
}

export function relate({ width, bits }: Matrix, row: number, column: number): void {
  bits[row * width + (column >> 5)] |= 1 << column;
}

export function unrelate({ width, bits }: Matrix, row: number, column: number): void {
  bits[row * width + (column >> 5)] &= ~(1 << column);
}

/** Relates each of the rows to each of the columns. */
export function relateAll({ width, bits }: Matrix, rows: readonly number[], columns: readonly number[]): void {
  if (rows.length === 0 || columns.length === 0) return;
  const mask = new Int32Array(width);
  for (const column of columns) mask[column >> 5] |= 1 << column;
  for (const row of rows) for (let word = 0; word < width; word++) bits[row * width + word] |= mask[word];
}

export function columnsOf({ width, bits }: Matrix, row: number): number[] {
  const columns = [];
  for (let word = 0; word < width; word++) {
    for (let rest = bits[row * width + word]; rest !== 0; rest &= rest - 1) columns.push(32 * word + lowestBit(rest));
  }
  return columns;
}

export function lowestBit(word: number): number {
  return 31 - Math.clz32(word & -word);
}

export function shared(values: readonly number[]): Int32Array {
  const words = sharedWords(values.length);
  words.set(values);
  return words;
}

export function lists(rows: readonly (readonly number[])[]): Lists {
  let end = 0;
  return { starts: shared([0, ...rows.map(({ length }) => (end += length))]), entries: shared(rows.flat()) };
}

export function listOf({ starts, entries }: Lists, item: number): number[] {
  return Array.from(entries.subarray(starts[item], starts[item + 1]));
}
