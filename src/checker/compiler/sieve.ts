// About half of all successors repeat one that was generated a moment ago. A small cache of whole states, which stays
// in the processor's own, drops those before they cost a lookup in the store.

import type { Context } from "./context.js";
import * as w from "../wasm/instructions.js";
import type { Code } from "../wasm/instructions.js";
import { type Layout, pack } from "./layout.js";
import { CURSOR, OUT, SOURCE, TEMPORARY, VALUE } from "./module.js";

function cacheBits({ width }: Layout): number {
  return Math.max(1, Math.min(13, Math.clz32(width) - 15));
}

export function recentWords(layout: Layout): number {
  return layout.width << cacheBits(layout);
}

/**
 * A function from the number of successors to the number kept, which it moves to the front. It does not branch on the
 * data. The cache holds each state's difference from the initial one, so an unused entry stands for a stored state too.
 */
export function sieve({ module, layout, slots, stride }: Context, successors: number, recent: number): number {
  const initial = pack(layout, slots.initialState());
  const [end, entry, difference] = [0, 1, 2].map((index) => module.spare(index));
  const eachWord = (piece: (offset: number, word: number) => Code): Code =>
    Array.from(initial, (_, i) => piece(4 * i, i));
  const mix = (offset: number): Code => [
    VALUE.set(w.mul(w.xor(VALUE.get, w.load(CURSOR.get, offset)), w.constant(0x9e3779b1))),
    VALUE.set(w.xor(VALUE.get, w.shrUnsigned(VALUE.get, w.constant(15)))),
  ];
  const exchange = (offset: number, word: number): Code => [
    TEMPORARY.set(w.load(CURSOR.get, offset)),
    w.store(OUT.get, offset, TEMPORARY.get),
    TEMPORARY.set(w.xor(TEMPORARY.get, w.constant(initial[word]))),
    difference.set(w.or(difference.get, w.xor(TEMPORARY.get, w.load(entry.get, recent + offset)))),
    w.store(entry.get, recent + offset, TEMPORARY.get),
  ];
  const index = w.shrUnsigned(w.mul(VALUE.get, w.constant(0x85ebca6b)), w.constant(32 - cacheBits(layout)));
  const siftOne = [
    [VALUE.set(w.constant(0)), eachWord(mix), entry.set(w.mul(index, w.constant(4 * layout.width)))],
    [difference.set(w.constant(0)), eachWord(exchange)],
    OUT.set(w.add(OUT.get, w.mul(w.ne(difference.get, w.constant(0)), w.constant(4 * stride)))),
    CURSOR.set(w.plus(CURSOR.get, 4 * stride)),
  ];
  const start = w.constant(successors);
  return module.define(
    [
      [end.set(w.add(start, w.mul(SOURCE.get, w.constant(4 * stride)))), CURSOR.set(start), OUT.set(start)],
      w.when(SOURCE.get, w.doWhile(siftOne, w.ne(CURSOR.get, end.get))),
    ],
    w.div(w.sub(OUT.get, start), w.constant(4 * stride)),
  );
}
