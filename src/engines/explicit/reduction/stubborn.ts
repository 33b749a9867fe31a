// Stubborn sets by deletion. It starts from all moves, and takes out one enabled step after another. A move that is out
// may fire, so the conditions that it enables may hold, the moves that then lack nothing are out too, and so are the
// enabled steps that conflict with any of them. What stays is stubborn, and no part of it is.

import type { Machine } from "../compiler/machine.js";
import { NO_MOVE } from "../compiler/protocol.js";
import type { Chooser } from "./chooser.js";
import { isReady, type Rules } from "./rules.js";
import { hasBit, lowestBit } from "./tables.js";

export class Stubborn implements Chooser {
  /** A bit for each condition that may hold, then from `outAt` one for each move that is out. */
  private readonly now: Int32Array;
  private readonly saved: Int32Array;
  private readonly outAt: number;
  /** The moves that conflict with a step which has to stay. */
  private readonly fatal: Int32Array;
  private readonly pending: Int32Array;
  private readonly order: Int32Array;
  private readonly dropped: Int32Array;
  private readonly words: Int32Array;
  private readonly truths: number;
  private pendingCount = 0;
  private droppedCount = 0;

  constructor(
    private readonly rules: Rules,
    { words, program }: Machine,
    private readonly moves: Int32Array,
  ) {
    this.words = words;
    this.truths = program.addresses.truths;
    this.outAt = rules.enables.width;
    this.now = new Int32Array(this.outAt + rules.conflicts.width);
    this.saved = this.now.slice();
    this.fatal = new Int32Array(rules.conflicts.width);
    this.pending = new Int32Array(rules.actors.length);
    this.order = new Int32Array(program.capacity);
    this.dropped = this.order.slice();
  }

  choose(count: number, kept: Uint8Array): number {
    const { now, saved, order, dropped, fatal, outAt, words, truths } = this;
    for (let i = 0; i < now.length; i++) now[i] = i < outAt ? words[truths + i] : 0;
    for (let i = 0; i < fatal.length; i++) fatal[i] = 0;
    this.pendingCount = this.droppedCount = 0;
    for (let step = 0; step < count; step++) if (!kept[step]) this.drop(step, kept);
    if (!this.settle(count, kept)) return 0;

    this.sortByRivals(count);
    for (let i = 0; i < count && count - this.droppedCount > 1; i++) {
      if (!kept[order[i]]) continue;
      const before = this.droppedCount;
      for (let word = 0; word < now.length; word++) saved[word] = now[word];
      this.drop(order[i], kept);
      if (this.settle(count, kept)) continue;
      for (let word = 0; word < now.length; word++) now[word] = saved[word];
      while (this.droppedCount > before) kept[dropped[--this.droppedCount]] = 1;
      this.pendingCount = 0;
      this.protect(order[i]);
    }
    return count - this.droppedCount;
  }

  /** Those with the fewest rivals are tried last, since they are the likeliest to make a set by themselves. */
  private sortByRivals(count: number): void {
    const { order } = this;
    for (let step = 0; step < count; step++) {
      const rivals = this.rivalsOf(step);
      let place = step;
      for (; place > 0 && this.rivalsOf(order[place - 1]) <= rivals; place--) order[place] = order[place - 1];
      order[place] = step;
    }
  }

  private rivalsOf(step: number): number {
    const { rivals } = this.rules;
    const second = this.move(step, 1);
    return rivals[this.move(step, 0)] + (second === NO_MOVE ? 0 : rivals[second]);
  }

  private move(step: number, side: number): number {
    return this.moves[2 * step + side];
  }

  private drop(step: number, kept: Uint8Array): void {
    kept[step] = 0;
    this.dropped[this.droppedCount++] = step;
    this.fire(this.move(step, 0));
    if (this.move(step, 1) !== NO_MOVE) this.fire(this.move(step, 1));
  }

  /** Taking the step out emptied the set, and it would again. */
  private protect(step: number): void {
    const { width, bits } = this.rules.conflicts;
    for (let side = 0; side < 2 && this.move(step, side) !== NO_MOVE; side++) {
      for (let word = 0; word < width; word++) this.fatal[word] |= bits[this.move(step, side) * width + word];
    }
  }

  /** Draws the consequences, and returns whether a step is left. */
  private settle(count: number, kept: Uint8Array): boolean {
    for (let before = -1; before < this.droppedCount;) {
      before = this.droppedCount;
      while (this.pendingCount > 0) {
        const move = this.pending[--this.pendingCount];
        if (hasBit(this.fatal, 0, move)) return false;
        this.enable(move);
      }
      for (let step = 0; step < count; step++) {
        if (kept[step] && (this.isHit(this.move(step, 0)) || this.isHit(this.move(step, 1)))) this.drop(step, kept);
      }
      if (this.droppedCount === count) return false;
    }
    return true;
  }

  private isHit(move: number): boolean {
    if (move === NO_MOVE) return false;
    const { now, outAt } = this;
    const { width, bits } = this.rules.conflicts;
    for (let word = 0; word < width; word++) if (bits[move * width + word] & now[outAt + word]) return true;
    return false;
  }

  private fire(move: number): void {
    if (hasBit(this.now, this.outAt, move)) return;
    this.now[this.outAt + (move >> 5)] |= 1 << move;
    this.pending[this.pendingCount++] = move;
  }

  private enable(move: number): void {
    const { now } = this;
    const { width, bits } = this.rules.enables;
    const { starts, entries } = this.rules.users;
    for (let word = 0; word < width; word++) {
      let fresh = bits[move * width + word] & ~now[word];
      for (now[word] |= fresh; fresh !== 0; fresh &= fresh - 1) {
        const condition = 32 * word + lowestBit(fresh);
        for (let i = starts[condition], end = starts[condition + 1]; i < end; i++) this.wake(entries[i]);
      }
    }
  }

  /** The move is not ready in the state itself, so none of its steps is among the enabled ones. */
  private wake(move: number): void {
    const { needs, facing, ends, actors } = this.rules;
    if (!isReady(needs, move, this.now, 0)) return;
    const end = facing[move];
    if (end < 0) return this.fire(move);
    for (let i = ends.starts[end]; i < ends.starts[end + 1]; i++) {
      const partner = ends.entries[i];
      if (actors[partner] === actors[move] || !isReady(needs, partner, this.now, 0)) continue;
      this.fire(move);
      this.fire(partner);
    }
  }
}
