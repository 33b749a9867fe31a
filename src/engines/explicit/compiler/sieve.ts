// About half of all successors repeat one that was generated a moment ago. A small cache of whole states, which stays
// in the processor's own, drops those before they cost a lookup in the store.

import { copy, differ } from "../wasm/blocks.js";
import * as w from "../wasm/instructions.js";
import type { Context } from "./context.js";
import type { Layout } from "./layout.js";
import type { Lean } from "./lean.js";
import { CURSOR, OUT, SOURCE, VALUE } from "./module.js";

function cacheBits({ width }: Layout): number {
  return Math.max(1, Math.min(13, Math.clz32(width) - 15));
}

export function recentWords(layout: Layout): number {
  return layout.width << cacheBits(layout);
}

/** A function from the number of successors to the number kept, which it moves to the front. It does not branch on the data. */
export function sieve(
  { module, layout, stride }: Context,
  { successors, recent, ranks }: Record<"successors" | "recent" | "ranks", number>,
  lean?: Lean,
): number {
  const { width } = layout;
  const [end, entry, fresh, kept] = [0, 1, 2, 3].map((index) => module.spare(index));
  const terms = Array.from({ length: width }, (_, word) =>
    w.mul(w.load(CURSOR.get, 4 * word), w.constant(factor(word))),
  );
  const mixed = w.mul(w.xor(VALUE.get, w.shrUnsigned(VALUE.get, w.constant(15))), w.constant(0x85ebca6b));
  const index = w.shrUnsigned(mixed, w.constant(32 - cacheBits(layout)));
  const siftOne = [
    VALUE.set(terms.map((term, word) => (word === 0 ? term : w.add([], term)))),
    entry.set(w.plus(w.mul(index, w.constant(4 * width)), recent)),
    // An unused entry is all zeros, so a state that might be that is always kept.
    fresh.set(w.or(differ(CURSOR.get, entry.get, width), w.isZero(VALUE.get))),
    [copy(entry.get, CURSOR.get, width), copy(OUT.get, CURSOR.get, width)],
    [lean ? w.storeByte(kept.get, ranks, lean.rankOf(CURSOR).get) : [], kept.set(w.add(kept.get, fresh.get))],
    OUT.set(w.add(OUT.get, w.mul(fresh.get, w.constant(4 * stride)))),
    CURSOR.set(w.plus(CURSOR.get, 4 * stride)),
  ];
  const start = w.constant(successors);
  return module.define(
    [
      [end.set(w.add(start, w.mul(SOURCE.get, w.constant(4 * stride)))), CURSOR.set(start), OUT.set(start)],
      w.when(SOURCE.get, w.doWhile(siftOne, w.ne(CURSOR.get, end.get))),
    ],
    kept.get,
  );
}

/** Odd numbers that look unrelated. The words' products do not wait for each other, as the steps of a chain would. */
function factor(word: number): number {
  const first = Math.imul(word + 1, 0x9e3779b1);
  return Math.imul(first ^ (first >>> 15), 0x2c1b3c6d) | 1;
}
