import { type Forest, HEADER } from "./forest.js";
import { type Memo, UNKNOWN } from "./memo.js";
import { EMPTY, FULL, type Node, type Row, rows } from "./row.js";

/** A state as the diagrams see it: a value for each level. */
export type Point = readonly number[];

/** The algebra of sets. Operands have the same level. */
export class Sets {
  private readonly memo: Memo;
  private readonly rows: Row[];
  private readonly unions: number;
  private readonly intersections: number;
  private readonly differences: number;

  constructor(readonly forest: Forest) {
    this.memo = forest.memo;
    this.rows = rows(forest.levels);
    this.unions = this.memo.newTag();
    this.intersections = this.memo.newTag();
    this.differences = this.memo.newTag();
  }

  union(a: Node, b: Node): Node {
    if (a === b || b === EMPTY) return a;
    if (a === EMPTY) return b;
    return a < b ? this.unite(a, b) : this.unite(b, a);
  }

  intersection(a: Node, b: Node): Node {
    if (a === b) return a;
    if (a === EMPTY || b === EMPTY) return EMPTY;
    return a < b ? this.pair(this.intersections, a, b) : this.pair(this.intersections, b, a);
  }

  difference(a: Node, b: Node): Node {
    if (a === b || a === EMPTY) return EMPTY;
    return b === EMPTY ? a : this.pair(this.differences, a, b);
  }

  single(level: number, value: number, child: Node): Node {
    const row = this.rows[level].clear();
    row.push(value, child);
    return this.forest.make(level, row);
  }

  only(point: Point): Node {
    return point.reduceRight((child, value, level) => this.single(level, value, child), FULL);
  }

  has(set: Node, point: Point): boolean {
    return point.reduce((node, value) => this.forest.child(node, value), set) !== EMPTY;
  }

  /** At most that many of the members. */
  points(set: Node, most: number): Point[] {
    const { forest } = this;
    const found: Point[] = [];
    const path: number[] = [];
    const visit = (node: Node, level: number): void => {
      if (node === FULL) return void found.push([...path]);
      for (let at = node + HEADER; at < forest.end(node) && found.length < most; at += 2) {
        path[level] = forest.pool[at];
        visit(forest.pool[at + 1], level + 1);
      }
    };
    visit(set, 0);
    return found;
  }

  /** The member whose values cost least in sum. The set must not be empty. */
  cheapest(set: Node, cost: (level: number, value: number) => number): Point {
    const { forest } = this;
    const { pool } = forest;
    const best = new Map<Node, { total: number; at: number }>([[FULL, { total: 0, at: 0 }]]);
    const visit = (node: Node, level: number): number => {
      let known = best.get(node);
      if (known) return known.total;
      known = { total: Infinity, at: 0 };
      for (let at = node + HEADER; at < forest.end(node); at += 2) {
        const total = cost(level, pool[at]) + visit(pool[at + 1], level + 1);
        if (total < known.total) known = { total, at };
      }
      best.set(node, known);
      return known.total;
    };
    visit(set, 0);
    const point = [];
    for (let node = set; node !== FULL; node = pool[best.get(node)!.at + 1]) point.push(pool[best.get(node)!.at]);
    return point;
  }

  private unite(a: Node, b: Node): Node {
    const { forest, memo } = this;
    const known = memo.get(this.unions, a, b);
    if (known !== UNKNOWN) return known;
    const { pool } = forest;
    const level = forest.level(a);
    const row = this.rows[level].clear();
    const endA = forest.end(a);
    const endB = forest.end(b);
    let isA = true;
    let isB = true;
    for (let i = a + HEADER, j = b + HEADER; i < endA || j < endB;) {
      const order = i === endA ? 1 : j === endB ? -1 : pool[i] - pool[j];
      const left = order <= 0 ? pool[i + 1] : EMPTY;
      const right = order >= 0 ? pool[j + 1] : EMPTY;
      const both = this.union(left, right);
      row.push(order <= 0 ? pool[i] : pool[j], both);
      isA &&= both === left;
      isB &&= both === right;
      if (order <= 0) i += 2;
      if (order >= 0) j += 2;
    }
    return memo.set(this.unions, a, b, isA ? a : isB ? b : forest.make(level, row));
  }

  /** An operation whose result is part of `a`. */
  private pair(tag: number, a: Node, b: Node): Node {
    const { forest, memo } = this;
    const known = memo.get(tag, a, b);
    if (known !== UNKNOWN) return known;
    const { pool } = forest;
    const level = forest.level(a);
    const row = this.rows[level].clear();
    const endB = forest.end(b);
    let isA = true;
    for (let i = a + HEADER, j = b + HEADER, endA = forest.end(a); i < endA; i += 2) {
      while (j < endB && pool[j] < pool[i]) j += 2;
      const left = pool[i + 1];
      const right = j < endB && pool[j] === pool[i] ? pool[j + 1] : EMPTY;
      const part = tag === this.differences ? this.difference(left, right) : this.intersection(left, right);
      row.push(pool[i], part);
      isA &&= part === left;
    }
    return memo.set(tag, a, b, isA ? a : forest.make(level, row));
  }
}
