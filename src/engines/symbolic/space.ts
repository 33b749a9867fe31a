// The diagrams of one model under one order of its slots, with the means to work on them within a budget.

import { getHeapStatistics } from "node:v8";
import { LimitReached } from "../../model/phase.js";
import type { Budget } from "../budget.js";
import { Forest } from "./diagrams/forest.js";
import { Images } from "./diagrams/images.js";
import { OVERDUE, UNKNOWN } from "./diagrams/memo.js";
import type { Node } from "./diagrams/row.js";
import { type Relation, Rules } from "./diagrams/rules.js";
import { type Direction, Saturation } from "./diagrams/saturation.js";
import { type Point, Sets } from "./diagrams/sets.js";
import { Encoding } from "./encoding/encoding.js";
import type { Layout } from "./encoding/layout.js";
import type { Encoded } from "./encoding/steps.js";
import { Terms } from "./encoding/terms.js";

/** The work between two looks at the limits: some tens of milliseconds. */
const STINT = 150_000;

/** Terms and rules are objects on V8's heap, which aborts the process when it is full. Each costs as much as many nodes. */
const OBJECT = { bytes: 160, perReference: 16, work: 8, mostBytes: getHeapStatistics().heap_size_limit / 8 };

/** What all spaces of one search share. */
export interface Account {
  readonly budget: Budget;
  /** The most that one of them has found. */
  states: bigint;
  readonly maxMemory: number;
  /** The words of nodes at which garbage is first collected. */
  readonly collectAt: number;
}

/** A node survives an `await` only if `set` or `closure` returned it, or it was given to `release`. */
export class Space {
  readonly forest: Forest;
  readonly sets: Sets;
  readonly rules: Rules;
  readonly images: Images;
  readonly encoding: Encoding;
  /** Of the product if there is a property process. */
  readonly steps: Relation;
  readonly initial: Point;
  /** After each, a number may stand for another node. */
  collections = 0;
  private readonly pinned: Node[] = [];
  private readonly running = new Set<Saturation>();
  private collectAt: number;
  private objectBytes = 0;
  private breathAt = STINT;

  constructor(
    readonly layout: Layout,
    readonly account: Account,
  ) {
    const levels = layout.order.length;
    const forest = (this.forest = new Forest(levels, account.budget, account.maxMemory / 4));
    const charge = (references: number): void => {
      const bytes = OBJECT.bytes + OBJECT.perReference * references;
      if ((this.objectBytes += bytes) > OBJECT.mostBytes) throw new LimitReached("memory");
      forest.spend(bytes);
      forest.memo.work += OBJECT.work + references;
    };
    const terms = new Terms(charge);
    this.sets = new Sets(forest);
    this.rules = new Rules(levels, terms, forest.memo, charge);
    this.images = new Images(this.sets, this.rules, terms);
    this.encoding = new Encoding(layout, terms);
    this.steps = this.relation(this.encoding.steps);
    this.initial = layout.pointOf(layout.initial);
    this.collectAt = account.collectAt;
  }

  get work(): number {
    return this.forest.memo.work;
  }

  relation(steps: readonly Encoded[]): Relation {
    return this.rules.relation(steps.flatMap(({ events }) => events));
  }

  /** Runs operations on diagrams. If they take long, they are stopped for a look at the limits, and begun again. */
  async run<T>(operations: () => T): Promise<T> {
    const { memo } = this.forest;
    for (let allowance = 2 * this.stint; ; allowance *= 2) {
      if (this.forest.used > this.collectAt) this.collect();
      if (memo.work > this.breathAt) {
        this.breathAt = memo.work + STINT / 2;
        const { budget, states } = this.account;
        // Whoever counts the states holds them against their limit, unless one is a violation.
        await budget.check({ states: Math.min(Number(states), budget.maxStates), transitions: 0, depth: 0 });
      }
      memo.allowance = ++memo.work + allowance;
      try {
        return operations();
      } catch (thrown) {
        if (thrown !== OVERDUE) throw thrown;
      } finally {
        memo.allowance = Infinity;
      }
    }
  }

  /** As `run`. The result is kept until a `release` with an earlier mark. */
  async set(operations: () => Node): Promise<Node> {
    const node = await this.run(operations);
    this.pinned.push(node);
    return node;
  }

  mark(): number {
    return this.pinned.length;
  }

  /** Lets go of the sets that were made since the mark, except for these. */
  release(mark: number, ...kept: Node[]): void {
    this.pinned.splice(mark, Infinity, ...kept);
  }

  /** Applies `step` until it changes nothing. */
  async fixpoint(start: Node, step: (set: Node) => Promise<Node>): Promise<Node> {
    for (let set = start, mark = this.mark(); ;) {
      const next = await step(set);
      this.release(mark, next);
      if (next === set) return set;
      set = next;
    }
  }

  saturation(relation: Relation, start: Node, within: Node, direction: Direction): Saturation {
    const saturation = new Saturation(this.sets, this.images, relation, start, within, direction);
    this.running.add(saturation);
    return saturation;
  }

  /** Works on a saturation up to that count of work, and returns whether it is done. */
  async advance(saturation: Saturation, until = Infinity): Promise<boolean> {
    while (saturation.result === UNKNOWN && this.work < until) {
      const end = Math.min(until, this.work + this.stint);
      await this.run(() => saturation.advance(Math.max(end, this.work + 1)));
    }
    return saturation.result !== UNKNOWN;
  }

  /** The states that paths inside `within` lead to from `start`, or from which they lead to it. */
  async closure(relation: Relation, start: Node, within: Node, direction: Direction): Promise<Node> {
    const saturation = this.saturation(relation, start, within, direction);
    await this.advance(saturation);
    this.running.delete(saturation);
    this.pinned.push(saturation.result);
    return saturation.result;
  }

  /** Garbage is collected only between stints, so they are short where there is little room for it. */
  private get stint(): number {
    return Math.min(STINT, this.account.collectAt);
  }

  private collect(): void {
    this.forest.collect([...this.pinned, ...[...this.running].flatMap((saturation) => saturation.roots())]);
    this.collections++;
    this.collectAt = Math.max(this.account.collectAt, 2 * this.forest.used);
  }
}
