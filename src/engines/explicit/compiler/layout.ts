import { type Interval, TYPE_RANGE } from "../../../model/arithmetic.js";
import type { Slot, State } from "../../../model/slots.js";

/** Where a slot lives in a packed state. It holds the value less `min`, and never straddles two words. */
export interface Field extends Interval {
  readonly word: number;
  readonly shift: number;
  readonly mask: number;
}

export interface Layout {
  /** In 32-bit words. */
  readonly width: number;
  readonly fields: readonly Field[];
}

/** Everything that the slot's type allows. */
export function declaredRange(slot: Slot): Interval {
  switch (slot.kind) {
    case "control":
      return { min: 0, max: slot.process.states.length - 1 };
    case "variable":
      return TYPE_RANGE[slot.variable.type];
    case "length":
      return { min: 0, max: slot.channel.capacity };
    case "message":
      return TYPE_RANGE[slot.channel.types![slot.field]];
  }
}

/** A field goes into one of the last few words, so in a wide state neighbours stay together and compress well. */
const OPEN_WORDS = 6;

export function layOut(ranges: readonly Interval[]): Layout {
  const bits = ranges.map(({ min, max }) => 32 - Math.clz32(max - min));
  const order = [...ranges.keys()];
  if (bits.reduce((sum, n) => sum + n, 0) <= 32 * OPEN_WORDS) order.sort((a, b) => bits[b] - bits[a]);

  const used = [0];
  const fields = new Array<Field>(ranges.length);
  for (const slot of order) {
    let word = Math.max(0, used.length - OPEN_WORDS);
    while (word < used.length && used[word] + bits[slot] > 32) word++;
    const { min, max } = ranges[slot];
    const taken = used[word] ?? 0;
    fields[slot] = { min, max, word, shift: taken % 32, mask: 2 ** bits[slot] - 1 };
    used[word] = taken + bits[slot];
  }
  return { width: used.length, fields };
}

export function pack({ width, fields }: Layout, state: State): Int32Array {
  const words = new Int32Array(width);
  fields.forEach(({ word, shift, min }, slot) => (words[word] |= (state[slot] - min) << shift));
  return words;
}

export function unpack({ fields }: Layout, words: Int32Array, at = 0): State {
  return fields.map(({ word, shift, mask, min }) => ((words[at + word] >>> shift) & mask) + min);
}
