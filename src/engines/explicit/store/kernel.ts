// The inner loops of a table, as WebAssembly for one width of key. Cache misses set the pace, so each batch goes
// through short loops without branches first, in which the processor can wait for many misses at once.

import { External, Section, section, signature, sized, text } from "../wasm/encoding.js";
import * as w from "../wasm/instructions.js";
import type { Code } from "../wasm/instructions.js";
import * as wide from "../wasm/wide.js";
import { BUCKET, Control, Item, type Plan } from "./plan.js";

/** Each takes the byte offset of the thread's desk among the desks, and works on its items from `from` up to `to`. */
export interface Kernel {
  /** Hashes the keys, and fetches what `insert` will need. */
  prepare(desk: number, from: number, to: number): number;
  /** Finds or adds keys and gives them their numbers. Returns where it stopped, which is early if NEXT reaches END. */
  insert(desk: number, from: number, to: number): number;
  /** Here the range is one of slots. */
  clear(desk: number, from: number, to: number): number;
  /** Enters those stored keys that belong in the slots from LOW up to HIGH. Returns how many ran over, as items. */
  refill(desk: number, from: number, to: number): number;
}

const modules = new Map<string, WebAssembly.Module>();

export function compileKernel(plan: Plan, width: number): WebAssembly.Module {
  const key = [plan.desks, plan.slots, plan.keys, width].join();
  if (!modules.has(key)) modules.set(key, assemble(new Generator(plan, width)));
  return modules.get(key)!;
}

const INTEGERS = 20;
const [desk, from, to, i, item, key, mask, hash, tag, slot, id, free, matches, next, end, count, sink] = Array.from(
  { length: INTEGERS },
  (_, index) => w.local(index),
);
const [lowLanes, highLanes] = [w.local(INTEGERS), w.local(INTEGERS + 1)];

function assemble(generator: Generator): WebAssembly.Module {
  const names = ["prepare", "insert", "clear", "refill"] as const;
  const locals = [2, INTEGERS - 3, w.I32, 2, wide.V128];
  return wide.compileWide([
    section(Section.TYPE, [signature([w.I32, w.I32, w.I32], w.I32)]),
    section(Section.IMPORT, [[text("host"), text("memory"), External.MEMORY, wide.ANY_MEMORY]]),
    section(
      Section.FUNCTION,
      names.map(() => 0),
    ),
    section(
      Section.EXPORT,
      names.map((name, index) => [text(name), External.FUNCTION, index]),
    ),
    section(
      Section.CODE,
      names.map((name) => sized([locals, generator.start(), generator[name](), w.END])),
    ),
  ]);
}

function wordAt(address: Code, word = 0): w.Cell {
  return { get: w.loadAt(address, 4 * word), set: (value) => w.storeAt(address, 4 * word, value) };
}

const [ZERO, NONE] = [w.constant(0), w.constant(-1)];
const tagBits = w.xor(mask.get, NONE);
const nextBucket = w.and(w.plus(slot.get, BUCKET), mask.get);
const home = (code: Code): Code => w.and(w.and(code, mask.get), w.constant(-BUCKET));

class Generator {
  private readonly itemBytes: number;

  constructor(
    private readonly plan: Plan,
    private readonly width: number,
  ) {
    this.itemBytes = 4 * (Item.KEY + width);
  }

  start(): Code {
    return mask.set(this.control(Control.MASK).get);
  }

  prepare(): Code {
    const hashItem = [this.hashOf((word) => this.field(Item.KEY + word).get), this.field(Item.HASH).set(hash.get)];
    const firstMatch = w.and(
      this.slotAt(w.add(slot.get, w.and(wide.trailingZeros(matches.get), w.constant(BUCKET - 1)))).get,
      mask.get,
    );
    const guess = [
      this.startProbe(),
      this.scanBucket(),
      this.field(Item.ID).set(w.select(matches.get, w.plus(firstMatch, -1), ZERO)),
    ];
    const touchKey = this.touch(this.keyWord(this.field(Item.ID).get, 0).get);
    return [
      [hashItem, this.touchBucket(), guess, touchKey].map((body) => this.forItems(from.get, to.get, body)),
      this.keepTouches(),
      to.get,
    ];
  }

  /** A key is written before its slot is claimed, so whoever sees the slot can read the key. */
  insert(): Code {
    const entryAt = (lanes: Code): Code => w.add(slot.get, wide.trailingZeros(lanes));
    const difference = this.eachWord((word) => [
      w.xor(this.keyWord(key.get, word).get, this.field(Item.KEY + word).get),
      word > 0 ? w.or([], []) : [],
    ]);
    const compare = [
      key.set(w.plus(w.and(this.slotAt(entryAt(matches.get)).get, mask.get), -1)),
      id.set(w.select(difference, NONE, key.get)),
      matches.set(w.and(matches.get, w.plus(matches.get, -1))),
    ];
    const entry = w.or(tag.get, w.plus(next.get, 1));
    const target = entryAt(free.get);
    const lost = w.choose(
      this.control(Control.CONCURRENT).get,
      wide.compareExchange(wide.address(this.plan.slots, target, 4), ZERO, entry),
      [this.slotAt(target).set(entry), ZERO],
    );
    const add = [
      this.eachWord((word) => this.keyWord(next.get, word).set(this.field(Item.KEY + word).get)),
      w.when(w.isZero(lost), [id.set(next.get), next.set(w.plus(next.get, 1))]),
    ];
    const missing = w.eq(id.get, NONE);
    const probe = [
      this.scanBucket(),
      w.when(matches.get, w.doWhile(compare, w.select(missing, matches.get, ZERO))),
      w.when(missing, w.branch(free.get, add, slot.set(nextBucket))),
    ];
    const insertItem = [this.startProbe(), id.set(NONE), w.doWhile(probe, missing), this.field(Item.ID).set(id.get)];
    return [
      [next.set(this.control(Control.NEXT).get), end.set(this.control(Control.END).get)],
      this.forItems(from.get, to.get, insertItem, w.ne(next.get, end.get)),
      [this.control(Control.NEXT).set(next.get), i.get],
    ];
  }

  clear(): Code {
    return [wide.clear(wide.address(this.plan.slots, from.get, 4), w.sub(to.get, from.get)), to.get];
  }

  refill(): Code {
    const [low, high] = [this.control(Control.LOW).get, this.control(Control.HIGH).get];
    const keep = (code: Code, number: Code): Code => [
      key.set(this.itemAt(count.get)),
      this.onDesk(key, Item.HASH).set(code),
      this.onDesk(key, Item.ID).set(number),
    ];
    const select = [
      this.hashOf((word) => this.keyWord(i.get, word).get),
      keep(hash.get, i.get),
      count.set(w.add(count.get, w.below(w.sub(w.and(hash.get, mask.get), low), w.sub(high, low)))),
    ];
    const skipFull = [
      this.scanBucket(),
      slot.set(w.add(slot.get, w.select(free.get, wide.trailingZeros(free.get), w.constant(BUCKET)))),
    ];
    const place = [
      [this.startProbe(), id.set(this.field(Item.ID).get)],
      w.doWhile(skipFull, w.and(w.isZero(free.get), w.below(slot.get, high))),
      w.branch(free.get, this.slotAt(slot.get).set(w.or(tag.get, w.plus(id.get, 1))), [
        keep(hash.get, id.get),
        count.set(w.plus(count.get, 1)),
      ]),
    ];
    return [
      [this.forItems(from.get, to.get, select), end.set(count.get), count.set(ZERO)],
      [this.touchBucket(), place].map((body) => this.forItems(ZERO, end.get, body)),
      [this.keepTouches(), count.get],
    ];
  }

  private forItems(first: Code, last: Code, body: Code, goOn: Code = w.constant(1)): Code {
    const more = w.and(w.below(i.get, last), goOn);
    const step = [i.set(w.plus(i.get, 1)), item.set(w.plus(item.get, this.itemBytes))];
    return [i.set(first), item.set(this.itemAt(first)), w.when(more, w.doWhile([body, step], more))];
  }

  private itemAt(index: Code): Code {
    return w.add(w.plus(desk.get, 4 * Control.SIZE), w.mul(index, w.constant(this.itemBytes)));
  }

  private hashOf(wordOf: (word: number) => Code): Code {
    const stir = (value: Code, factor: number, shift: number): Code => [
      hash.set(w.mul(value, w.constant(factor))),
      hash.set(w.xor(hash.get, w.shrUnsigned(hash.get, w.constant(shift)))),
    ];
    const words = this.eachWord((word) => stir(word === 0 ? wordOf(0) : w.xor(hash.get, wordOf(word)), 0x9e3779b1, 15));
    return [words, stir(hash.get, 0x85ebca6b, 16)];
  }

  private startProbe(): Code {
    return [hash.set(this.field(Item.HASH).get), tag.set(w.and(hash.get, tagBits)), slot.set(home(hash.get))];
  }

  /** Both answers come from one reading of the bucket, so a slot that another thread fills meanwhile still looks free. */
  private scanBucket(): Code {
    const bucket = wide.address(this.plan.slots, slot.get, 4);
    const lanesWhere = (test: (lanes: Code) => Code): Code => wide.laneBits(test(lowLanes.get), test(highLanes.get));
    const tagged = lanesWhere((lanes) =>
      wide.equalLanes(wide.andLanes(lanes, wide.splat(tagBits)), wide.splat(tag.get)),
    );
    return [
      [lowLanes.set(wide.loadLanes(bucket, 0)), highLanes.set(wide.loadLanes(bucket, 16))],
      free.set(lanesWhere((lanes) => wide.equalLanes(lanes, wide.splat(ZERO)))),
      matches.set(w.and(tagged, w.xor(free.get, NONE))),
    ];
  }

  private touchBucket(): Code {
    return this.touch(this.slotAt(home(this.field(Item.HASH).get)).get);
  }

  private touch(read: Code): Code {
    return sink.set(w.xor(sink.get, read));
  }

  /** Otherwise the reads would be optimised away. */
  private keepTouches(): Code {
    return this.control(Control.SINK).set(sink.get);
  }

  private control(word: number): w.Cell {
    return this.onDesk(desk, word);
  }

  private field(word: number): w.Cell {
    return this.onDesk(item, word);
  }

  private onDesk(offset: w.Cell, word: number): w.Cell {
    return wordAt(wide.address(this.plan.desks, offset.get), word);
  }

  private slotAt(index: Code): w.Cell {
    return wordAt(wide.address(this.plan.slots, index, 4));
  }

  private keyWord(number: Code, word: number): w.Cell {
    return wordAt(wide.address(this.plan.keys, number, 4 * this.width), word);
  }

  private eachWord(piece: (word: number) => Code): Code {
    return Array.from({ length: this.width }, (_, word) => piece(word));
  }
}
