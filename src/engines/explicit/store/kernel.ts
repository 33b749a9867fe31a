// The inner loops of a table, as WebAssembly for one width of key. Cache misses set the pace, and the processor waits for
// many at once only if few instructions and no doubtful branches lie between them. So a batch goes through in passes:
// each lists the addresses that the next will read, and `fetch` does nothing but read those. A pass that shortens a list
// makes each item wait for the one before it, so such passes are kept light.

import { copy, differ } from "../wasm/blocks.js";
import { External, Section, section, signature, sized, text } from "../wasm/encoding.js";
import * as w from "../wasm/instructions.js";
import type { Cell, Code } from "../wasm/instructions.js";
import * as wide from "../wasm/wide.js";
import { BUCKET, Control, type Desk, DISPLACED, Item, type Plan } from "./plan.js";

/** Each takes the byte offset of the thread's desk among the desks, and a range. */
export interface Kernel {
  /** Looks for the keys below `to`. Lists the items that it leaves without a number, in order, and returns how many. */
  find(desk: number, from: 0, to: number): number;
  /** Finds or adds the keys of a part of that list. Returns where it stopped, which is early if NEXT reaches END. */
  add(desk: number, from: number, to: number): number;
  /**
   * Spreads a range of slots over both halves of a table that has doubled. Those from LOW up to it must have been split.
   * Lists the items that belong elsewhere, and returns how many.
   */
  split(desk: number, from: number, to: number): number;
}

const modules = new Map<string, WebAssembly.Module>();

export function compileKernel(plan: Plan, parts: Desk, width: number): WebAssembly.Module {
  const key = [plan.desks, plan.slots, plan.keys, parts.room, width].join();
  if (!modules.has(key)) modules.set(key, assemble(new Generator(plan, parts, width)));
  return modules.get(key)!;
}

const INTEGERS = 17;
const locals = Array.from({ length: INTEGERS + 6 }, (_, index) => w.local(index));
const [desk, from, to, i, item, mask, tag, slot, id, free, matches, next, end, count, listed, value, sink] = locals;
/** Addresses, a hash under way, and the two halves of a bucket. */
const [itemAt, stored, sought, sum, ...halves] = locals.slice(INTEGERS);

function assemble(generator: Generator): WebAssembly.Module {
  const names = ["find", "add", "split"] as const;
  const declarations = [3, INTEGERS - 3, w.I32, 4, wide.I64, 2, wide.V128];
  const sections = [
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
      names.map((name) => sized([declarations, generator.start(), generator[name](), w.END])),
    ),
  ];
  return wide.compileWide(sections, wide.UNCHECKED);
}

function wordAt(address: Code, word = 0): Cell {
  return { get: w.loadAt(address, 4 * word), set: (code) => w.storeAt(address, 4 * word, code) };
}

const field = (word: number): Cell => wordAt(itemAt.get, word);
const raise = (cell: Cell, by: Code): Code => cell.set(w.add(cell.get, by));
const asIs = (address: Code): Code => address;

const [ZERO, ONE, NONE] = [0, 1, -1].map(w.constant);
const tagBits = w.xor(mask.get, NONE);
const nextBucket = w.and(w.plus(slot.get, BUCKET), mask.get);
const displacedTag = w.or(tag.get, w.constant(DISPLACED));
const withoutLowest = (bits: Cell): Code => bits.set(w.and(bits.get, w.plus(bits.get, -1)));

/** Runs `i` from `first` up to `last`. */
function loop(first: Code, last: Code, body: Code, { step = 1, goOn = ONE } = {}): Code {
  const more = w.and(w.below(i.get, last), goOn);
  return [i.set(first), w.when(more, w.doWhile([body, raise(i, w.constant(step))], more))];
}

/** With fewer items, a pass has too few misses to overlap. */
const FEW = 4;
const FETCH_AT_ONCE = 8;

class Generator {
  constructor(
    private readonly plan: Plan,
    private readonly parts: Desk,
    private readonly width: number,
  ) {}

  start(): Code {
    return mask.set(this.control(Control.MASK).get);
  }

  find(): Code {
    const begin = [this.select(i.get), this.aim(this.keyOfItem()), this.wanted(i.get).set(this.slotWord(slot.get))];
    const keepHopeful = this.keepIf(w.ne(field(Item.ID).get, NONE));
    const follow = [this.each(this.guess()), this.fetch(listed.get), this.filter(this.verify())];
    const firstRound = [
      loop(ZERO, to.get, [this.select(i.get), field(Item.TRIED).set(ZERO), this.look(ZERO)]),
      [count.set(ZERO), loop(ZERO, to.get, [this.select(i.get), keepHopeful]), listed.set(count.get), follow],
    ];
    const round = [this.each(this.look(field(Item.TRIED).get)), this.filter(keepHopeful), follow];
    const many = w.ge(listed.get, w.constant(FEW));
    const listMissing = [this.select(i.get), this.keepIf(w.eq(field(Item.ID).get, NONE))];
    return [
      [loop(ZERO, to.get, begin), this.fetch(to.get), firstRound, w.when(many, w.doWhile(round, many))],
      [count.set(ZERO), loop(ZERO, to.get, listMissing)],
      [w.when(this.control(Control.CONCURRENT).get, loop(ZERO, count.get, this.takeLine())), count.get],
    ];
  }

  /**
   * To claim a slot, a core must first take its cache line from the others, and an atomic write waits for that. Plain
   * writes do not, so this takes all lines beforehand. A slot that is in use never changes, so it is written as it is.
   */
  private takeLine(): Code {
    const first = wordAt(stored.get);
    return [
      [this.select(this.list(i.get).get), stored.set(this.slotAt(field(Item.SLOT).get))],
      [value.set(first.get), w.when(value.get, first.set(value.get))],
    ];
  }

  /** Sets ID to NONE, less a bit for each lane that may hold the key, and less a ninth if the bucket is full. */
  private look(tried: Code): Code {
    const full = w.shl(w.isZero(free.get), w.constant(BUCKET));
    const hopes = w.or(w.and(matches.get, w.xor(tried, NONE)), full);
    return [this.resume(), this.scanBucket(), field(Item.ID).set(w.xor(hopes, NONE))];
  }

  /** Gives the item the number in its next matching lane, or else moves it on to the next bucket. */
  private guess(): Code {
    const lane = w.and(wide.trailingZeros(matches.get), w.constant(BUCKET - 1));
    const tried = w.or(field(Item.TRIED).get, w.and(matches.get, w.sub(ZERO, matches.get)));
    return [
      [this.resume(), matches.set(w.and(w.xor(field(Item.ID).get, NONE), w.constant(2 ** BUCKET - 1)))],
      [id.set(this.idAt(w.add(slot.get, lane))), field(Item.ID).set(w.select(matches.get, id.get, NONE))],
      field(Item.TRIED).set(w.select(matches.get, tried, ZERO)),
      field(Item.TAG).set(w.select(matches.get, tag.get, displacedTag)),
      field(Item.SLOT).set(w.select(matches.get, slot.get, nextBucket)),
      this.wanted(i.get).set(w.select(matches.get, this.keyWord(id.get), this.slotWord(nextBucket))),
    ];
  }

  /** Takes back a wrong guess. */
  private verify(): Code {
    return [
      [id.set(field(Item.ID).get), value.set(w.eq(id.get, NONE))],
      value.set(w.or(value.get, this.differs(w.add(id.get, value.get)))),
      [field(Item.ID).set(w.select(value.get, NONE, id.get)), this.keepIf(value.get)],
    ];
  }

  /**
   * A key is written before its slot is claimed, so whoever sees the slot can read the key. Two threads with one key
   * both try the first lane that they saw free, so one of them meets the other's.
   */
  add(): Code {
    const missing = w.eq(id.get, NONE);
    const compare = [
      value.set(this.idAt(w.add(slot.get, wide.trailingZeros(matches.get)))),
      [id.set(w.select(this.differs(value.get), NONE, value.get)), withoutLowest(matches)],
    ];
    const entry = w.or(tag.get, w.plus(next.get, 1));
    const target = this.slotAt(w.add(slot.get, wide.trailingZeros(free.get)));
    const lost = w.choose(this.control(Control.CONCURRENT).get, wide.compareExchange(target, ZERO, entry), [
      wordAt(target).set(entry),
      ZERO,
    ]);
    const claim = [
      [stored.set(this.keyAt(next.get)), sought.set(this.keyOfItem())],
      copy(stored.get, sought.get, this.width, asIs, w.widen),
      w.when(w.isZero(lost), [id.set(next.get), raise(next, ONE)]),
    ];
    const probe = [
      this.scanBucket(),
      w.when(matches.get, w.doWhile(compare, w.select(missing, matches.get, ZERO))),
      w.when(missing, w.branch(free.get, claim, [slot.set(nextBucket), tag.set(displacedTag)])),
    ];
    const addItem = [
      [this.select(this.list(i.get).get), this.resume(), id.set(NONE)],
      [w.doWhile(probe, missing), field(Item.ID).set(id.get)],
    ];
    return [
      [next.set(this.control(Control.NEXT).get), end.set(this.control(Control.END).get)],
      loop(from.get, to.get, addItem, { goOn: w.ne(next.get, end.get) }),
      [this.control(Control.NEXT).set(next.get), i.get],
    ];
  }

  /** A key in its own bucket keeps its lane, in the half that its lowest tag bit names. The others are placed anew. */
  split(): Code {
    const oldMask = w.shrUnsigned(mask.get, ONE);
    const half = w.plus(oldMask, 1);
    const takeOut = [
      [this.select(listed.get), this.list(listed.get).set(listed.get)],
      id.set(w.plus(w.and(wordAt(this.slotAt(w.add(i.get, wide.trailingZeros(matches.get)))).get, oldMask), -1)),
      [field(Item.ID).set(id.get), this.wanted(listed.get).set(this.keyWord(id.get))],
      [raise(listed, ONE), withoutLowest(matches)],
    ];
    const deciding = wide.splat(w.or(half, w.constant(DISPLACED)));
    const spread = (offset: Code): Code =>
      halves.map(({ get }, h) => {
        const belongs = wide.equalLanes(wide.andLanes(get, deciding), wide.splat(offset));
        const entries = wide.andLanes(wide.andLanes(get, belongs), wide.splat(w.xor(half, NONE)));
        return wide.storeLanes(this.slotAt(w.add(i.get, offset)), 16 * h, entries);
      });
    const splitBucket = [
      [this.readBucket(i.get), matches.set(wide.laneBits(halves[0].get, halves[1].get))],
      [w.when(matches.get, w.doWhile(takeOut, matches.get)), spread(ZERO), spread(half)],
    ];

    const low = this.control(Control.LOW).get;
    const inside = w.and(w.below(w.sub(slot.get, value.get), w.sub(to.get, low)), w.isZero(free.get));
    const tryBucket = [
      this.scanBucket(),
      w.branch(
        free.get,
        wordAt(this.slotAt(w.add(slot.get, wide.trailingZeros(free.get)))).set(w.or(tag.get, w.plus(id.get, 1))),
        [raise(slot, w.constant(BUCKET)), tag.set(displacedTag)],
      ),
    ];
    const place = [
      [id.set(field(Item.ID).get), this.aim(this.keyAt(id.get))],
      [value.set(w.add(low, w.and(slot.get, half))), free.set(ZERO)],
      [w.when(inside, w.doWhile(tryBucket, inside)), this.keepIf(w.isZero(free.get))],
    ];
    return [
      loop(from.get, to.get, splitBucket, { step: BUCKET }),
      [this.fetch(listed.get), this.filter(place), listed.get],
    ];
  }

  private each(body: Code): Code {
    return loop(ZERO, listed.get, [this.select(this.list(i.get).get), body]);
  }

  /** The listed items for which the body calls `keepIf` with 1 stay listed. */
  private filter(body: Code): Code {
    return [count.set(ZERO), this.each(body), listed.set(count.get)];
  }

  private keepIf(truth: Code): Code {
    return [this.list(count.get).set(item.get), raise(count, truth)];
  }

  /** Reads the first so many wanted words. Their sum is stored, or the reads would be optimised away. */
  private fetch(length: Code): Code {
    const reads = Array.from({ length: FETCH_AT_ONCE }, (_, word) =>
      raise(sink, wordAt(wide.address(0, wordAt(stored.get, word).get, 4)).get),
    );
    const padding = [0, 16].map((at) => wide.storeLanes(this.onDesk(this.parts.wanted, length), at, wide.splat(ZERO)));
    return [
      padding,
      loop(ZERO, length, [stored.set(this.onDesk(this.parts.wanted, i.get)), reads], { step: FETCH_AT_ONCE }),
      this.control(Control.SINK).set(sink.get),
    ];
  }

  private select(number: Code): Code {
    return [item.set(number), itemAt.set(this.onDesk(this.parts.items, item.get, Item.SIZE))];
  }

  /** Starts the item's search, for the key at this address. */
  private aim(key: Code): Code {
    return [
      [sought.set(key), value.set(wide.hash(sought.get, this.width, sum))],
      tag.set(w.and(value.get, w.and(tagBits, w.constant(~DISPLACED)))),
      slot.set(w.and(value.get, w.and(mask.get, w.constant(-BUCKET)))),
      [field(Item.TAG).set(tag.get), field(Item.SLOT).set(slot.get)],
    ];
  }

  private resume(): Code {
    return [tag.set(field(Item.TAG).get), slot.set(field(Item.SLOT).get)];
  }

  private readBucket(first: Code): Code {
    return halves.map((lanes, h) => lanes.set(wide.loadLanes(this.slotAt(first), 16 * h)));
  }

  /** Both answers come from one reading of the bucket, so a slot that another thread fills meanwhile still looks free. */
  private scanBucket(): Code {
    const lanesWhere = (test: (lanes: Code) => Code): Code => wide.laneBits(test(halves[0].get), test(halves[1].get));
    const tagged = lanesWhere((lanes) =>
      wide.equalLanes(wide.andLanes(lanes, wide.splat(tagBits)), wide.splat(tag.get)),
    );
    return [
      this.readBucket(slot.get),
      free.set(lanesWhere((lanes) => wide.equalLanes(lanes, wide.splat(ZERO)))),
      matches.set(w.and(tagged, w.xor(free.get, NONE))),
    ];
  }

  /** Whether the item's key is not the one with this number. */
  private differs(number: Code): Code {
    return [
      stored.set(this.keyAt(number)),
      sought.set(this.keyOfItem()),
      differ(stored.get, sought.get, this.width, asIs),
    ];
  }

  private idAt(index: Code): Code {
    return w.plus(w.and(wordAt(this.slotAt(index)).get, mask.get), -1);
  }

  private control(word: number): Cell {
    return wordAt(wide.address(this.plan.desks, desk.get), word);
  }

  private list(index: Code): Cell {
    return wordAt(this.onDesk(this.parts.list, index));
  }

  private wanted(index: Code): Cell {
    return wordAt(this.onDesk(this.parts.wanted, index));
  }

  private keyOfItem(): Code {
    return this.onDesk(this.parts.keys, item.get, this.width);
  }

  private onDesk(part: number, index: Code, words = 1): Code {
    return wide.address(this.plan.desks + 4 * part, w.add(desk.get, w.mul(index, w.constant(4 * words))));
  }

  private slotAt(index: Code): Code {
    return wide.address(this.plan.slots, index, 4);
  }

  private keyAt(number: Code): Code {
    return wide.address(this.plan.keys, number, 4 * this.width);
  }

  /** These two count in words, so that 32 bits reach the whole memory. */
  private slotWord(index: Code): Code {
    return w.plus(index, this.plan.slots / 4);
  }

  private keyWord(number: Code): Code {
    return w.plus(w.mul(number, w.constant(this.width)), this.plan.keys / 4);
  }
}
