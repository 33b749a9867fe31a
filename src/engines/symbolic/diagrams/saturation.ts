// The closure of a set under a relation. A node is closed once no rule of its level or below adds to it. The one
// operation is to absorb more states into a closed node: its children absorb theirs, and the level's rule fires again
// only from those that grew. There is a frame for each level in place of recursion, so the work can stop at any point.

import { NO_LEVEL } from "../encoding/terms.js";
import type { Forest } from "./forest.js";
import type { Images } from "./images.js";
import { UNKNOWN } from "./memo.js";
import { EMPTY, FULL, type Node, Row, seek } from "./row.js";
import type { Relation } from "./rules.js";
import type { Sets } from "./sets.js";

export type Direction = "forwards" | "backwards";

/** In place of a set to stay within. It serves only forwards. */
export const ANYWHERE: Node = FULL;

class Frame {
  closed = EMPTY;
  extra = EMPTY;
  within = ANYWHERE;
  tag = 0;
  readonly row = new Row();
  /** What the children have yet to absorb, from `next` on. */
  readonly pending = new Row();
  next = 0;
  /** The pairs that the rule has yet to fire from. */
  readonly grown = new Row();
  /** They take their turns in sweeps by ascending value, which tends to be the order of a program. */
  sweep = 0;
}

export class Saturation {
  /** `UNKNOWN` until the work is done. */
  result = UNKNOWN;
  private readonly forest: Forest;
  private readonly frames: Frame[];
  private level = -1;
  /** By the node to stay within. A node's mark is the last of these under which it was found closed. */
  private readonly tags = new Map<Node, number>();
  private readonly freeTag: number;

  /** `start` must lie within `within`. */
  constructor(
    private readonly sets: Sets,
    private readonly images: Images,
    private readonly relation: Relation,
    private readonly start: Node,
    private readonly within: Node,
    private readonly direction: Direction,
  ) {
    this.forest = sets.forest;
    this.frames = Array.from({ length: this.forest.levels }, () => new Frame());
    this.freeTag = this.forest.memo.newTag();
  }

  /** Works until the memo's count of work reaches `until`. If an operation throws, the next call takes it up again. */
  advance(until: number): void {
    const { forest, frames } = this;
    const { memo } = forest;
    if (this.level < 0 && this.result === UNKNOWN) this.result = this.absorb(EMPTY, this.start, this.within);
    while (this.level >= 0 && memo.work < until) {
      const frame = frames[this.level];
      const { pending, next } = frame;
      if (next < pending.end) {
        const value = pending.cells[next];
        const within = frame.within === ANYWHERE ? ANYWHERE : forest.child(frame.within, value);
        const child = this.absorb(frame.row.get(value), pending.cells[next + 1], within);
        if (child !== UNKNOWN) accept(frame, child);
      } else if (frame.grown.end > 0) {
        this.fire(frame);
      } else {
        const node = forest.make(this.level, frame.row);
        forest.pool[node + 1] = frame.tag;
        memo.store(frame.tag, frame.closed, frame.extra, node);
        if (--this.level < 0) this.result = node;
        else accept(frames[this.level], node);
      }
    }
  }

  /** The states so far. Each is connected to the start by a path among them. */
  snapshot(): Node {
    if (this.result !== UNKNOWN) return this.result;
    const row = new Row();
    let below = EMPTY;
    for (let level = this.level; level >= 0; level--) {
      const { pending, next, row: own } = this.frames[level];
      this.forest.open(this.forest.make(level, own), row);
      if (below !== EMPTY) row.set(pending.cells[next], below);
      below = this.forest.make(level, row);
    }
    return this.sets.union(below, this.start);
  }

  roots(): Node[] {
    const held = this.frames
      .slice(0, this.level + 1)
      .flatMap(({ closed, extra, row, pending }) => [closed, extra, ...row.children(), ...pending.children()]);
    return [this.start, this.within, Math.max(this.result, EMPTY), ...held];
  }

  /** The result if it is at hand. Otherwise a frame is opened for it. */
  private absorb(closed: Node, extra: Node, within: Node): Node {
    if (extra === EMPTY || closed === extra) return closed;
    if (extra === FULL || extra === within) return extra;
    const { forest } = this;
    const tag = within === ANYWHERE ? this.freeTag : this.tagFor(within);
    if (forest.pool[extra + 1] === tag || this.level >= this.relation.lowest) {
      const both = this.sets.union(closed, extra);
      forest.pool[both + 1] = tag;
      return both;
    }
    const known = forest.memo.get(tag, closed, extra);
    if (known !== UNKNOWN) return known;
    const frame = this.frames[++this.level];
    frame.closed = closed;
    frame.extra = extra;
    frame.within = within;
    frame.tag = tag;
    frame.next = 0;
    frame.sweep = -0x8000;
    forest.open(closed, frame.row);
    forest.open(extra, frame.pending);
    return UNKNOWN;
  }

  private fire(frame: Frame): void {
    const { forest, images, level } = this;
    const { grown, pending, within } = frame;
    const rule = this.relation.rules[level];
    if (!rule || rule.level === NO_LEVEL) return void grown.clear();
    // Until the images are complete, none of them counts as pending.
    frame.next = NO_LEVEL;
    if (this.direction === "backwards") {
      forest.open(images.unfire(within, forest.make(level, grown), rule), pending);
      grown.clear();
    } else {
      const at = seek(grown.cells, 0, grown.end, frame.sweep) % grown.end;
      images.fireInto(pending.clear(), grown.cells[at], grown.cells[at + 1], rule);
      if (within !== ANYWHERE) forest.open(this.sets.intersection(forest.make(level, pending), within), pending);
      frame.sweep = grown.cells[at];
      grown.removeAt(at);
    }
    frame.next = 0;
  }

  private tagFor(within: Node): number {
    let tag = this.tags.get(within);
    if (tag === undefined) this.tags.set(within, (tag = this.forest.memo.newTag()));
    return tag;
  }
}

/** Takes the result for the next pending child. */
function accept(frame: Frame, child: Node): void {
  const value = frame.pending.cells[frame.next];
  frame.next += 2;
  if (child === frame.row.get(value)) return;
  frame.row.set(value, child);
  frame.grown.set(value, child);
}
