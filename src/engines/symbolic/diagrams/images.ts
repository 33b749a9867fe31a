// Single steps on sets of states, forwards and backwards.

import { TYPE_RANGE } from "../../../model/arithmetic.js";
import { NO_LEVEL, type Term, type Terms } from "../encoding/terms.js";
import { type Forest, HEADER } from "./forest.js";
import { type Memo, UNKNOWN } from "./memo.js";
import { EMPTY, FULL, type Node, type Row, rows } from "./row.js";
import type { Relation, Rule, Rules } from "./rules.js";
import type { Sets } from "./sets.js";

export class Images {
  private readonly forest: Forest;
  private readonly memo: Memo;
  private readonly rows: Row[];

  constructor(
    private readonly sets: Sets,
    private readonly rules: Rules,
    private readonly terms: Terms,
  ) {
    this.forest = sets.forest;
    this.memo = this.forest.memo;
    this.rows = rows(this.forest.levels);
  }

  /** Where one step leads from the set. */
  after(set: Node, relation: Relation): Node {
    if (set <= FULL || this.forest.level(set) > relation.lowest) return EMPTY;
    const { memo, forest } = this;
    const known = memo.get(relation.tags.image, set, EMPTY);
    if (known !== UNKNOWN) return known;
    const lower = this.mapChildren(set, (child) => this.after(child, relation));
    const rule = relation.rules[forest.level(set)];
    return memo.set(relation.tags.image, set, EMPTY, rule ? this.sets.union(lower, this.fire(set, rule)) : lower);
  }

  /** The states of `sources` from which one step leads into `targets`. */
  before(sources: Node, targets: Node, relation: Relation): Node {
    if (sources <= FULL || targets === EMPTY || this.forest.level(sources) > relation.lowest) return EMPTY;
    const { memo, forest } = this;
    const known = memo.get(relation.tags.image, sources, targets);
    if (known !== UNKNOWN) return known;
    const lower = this.mapChildren(sources, (child, value) =>
      this.before(child, forest.child(targets, value), relation),
    );
    const rule = relation.rules[forest.level(sources)];
    const here = rule ? this.unfire(sources, targets, rule) : EMPTY;
    return memo.set(relation.tags.image, sources, targets, this.sets.union(lower, here));
  }

  /** The states of the set that a filter does not keep. Its low conditions go first, which leaves little for the others. */
  without(set: Node, filter: Relation): Node {
    if (set <= FULL || this.forest.level(set) > filter.lowest) return set;
    const { memo, forest } = this;
    const known = memo.get(filter.tags.idle, set, EMPTY);
    if (known !== UNKNOWN) return known;
    const left = this.mapChildren(set, (child) => this.without(child, filter));
    const rule = filter.rules[forest.level(set)];
    return memo.set(
      filter.tags.idle,
      set,
      EMPTY,
      rule && left ? this.sets.difference(left, this.fire(left, rule)) : left,
    );
  }

  /** `after` for one rule, and a node that is not empty. */
  fire(node: Node, rule: Rule): Node {
    if (rule.level === NO_LEVEL) return node;
    const { memo, forest } = this;
    const known = memo.get(rule.tag, node, EMPTY);
    if (known !== UNKNOWN) return known;
    const { pool } = forest;
    const level = forest.level(node);
    const row = this.rows[level].clear();
    for (let at = node + HEADER, end = forest.end(node); at < end; at += 2) {
      if (level < rule.level) row.push(pool[at], this.fire(pool[at + 1], rule));
      else this.fireInto(row, pool[at], pool[at + 1], rule);
    }
    return memo.set(rule.tag, node, EMPTY, forest.make(level, row));
  }

  /** Adds to the row where the rule leads from one pair at its own level. */
  fireInto(row: Row, value: number, child: Node, rule: Rule): void {
    const { forest, rules } = this;
    const edges = rule.edges[value & 0xffff] ?? rules.learn(rule, value);
    for (let i = 0; i < edges.length; i++) {
      const edge = edges[i];
      if (edge.next) this.add(row, edge.written.min, this.fire(child, edge.next));
      else {
        const values = this.values(child, edge.written);
        for (let at = values + HEADER, end = forest.end(values); at < end; at += 2) {
          const written = forest.pool[at];
          const next = rules.guess(edge, written);
          if (next) this.add(row, written, this.fire(child, next));
        }
      }
    }
  }

  /** `before` for one rule, and sources that are not empty. */
  unfire(sources: Node, targets: Node, rule: Rule): Node {
    if (targets === EMPTY || rule.level === NO_LEVEL) return this.sets.intersection(sources, targets);
    const { memo, forest } = this;
    const known = memo.get(rule.tag, sources, targets);
    if (known !== UNKNOWN) return known;
    const { pool } = forest;
    const level = forest.level(sources);
    const row = this.rows[level].clear();
    for (let at = sources + HEADER, end = forest.end(sources); at < end; at += 2) {
      const value = pool[at];
      if (level < rule.level) row.push(value, this.unfire(pool[at + 1], forest.child(targets, value), rule));
      else row.push(value, this.unfirePair(value, pool[at + 1], targets, rule));
    }
    return memo.set(rule.tag, sources, targets, forest.make(level, row));
  }

  private unfirePair(value: number, child: Node, targets: Node, rule: Rule): Node {
    const { forest, rules, sets } = this;
    let found = EMPTY;
    for (const edge of rule.edges[value & 0xffff] ?? rules.learn(rule, value)) {
      if (edge.next) found = sets.union(found, this.unfire(child, forest.child(targets, edge.written.min), edge.next));
      else {
        const values = this.values(child, edge.written);
        for (let at = values + HEADER, end = forest.end(values); at < end; at += 2) {
          const target = forest.child(targets, forest.pool[at]);
          const next = target !== EMPTY && rules.guess(edge, forest.pool[at]);
          if (next) found = sets.union(found, this.unfire(child, target, next));
        }
      }
    }
    return found;
  }

  /** The values that a term takes in a set and that a slot could hold, as a node below the last level. */
  private values(node: Node, term: Term): Node {
    const { memo, forest, sets } = this;
    const tag = ~term.id;
    if (term.constant) node = FULL;
    const known = memo.get(tag, node, EMPTY);
    if (known !== UNKNOWN) return known;
    if (term.constant) {
      const fits = TYPE_RANGE.int.min <= term.min && term.min <= TYPE_RANGE.int.max;
      return memo.set(tag, node, EMPTY, fits ? sets.single(forest.levels, term.min, FULL) : EMPTY);
    }
    const { pool } = forest;
    const level = forest.level(node);
    let values = EMPTY;
    for (let at = node + HEADER, end = forest.end(node); at < end; at += 2) {
      values = sets.union(values, this.values(pool[at + 1], this.terms.rest(term, level, pool[at])));
    }
    return memo.set(tag, node, EMPTY, values);
  }

  private add(row: Row, value: number, child: Node): void {
    if (child !== EMPTY) row.set(value, this.sets.union(row.get(value), child));
  }

  private mapChildren(node: Node, map: (child: Node, value: number) => Node): Node {
    const { forest } = this;
    const { pool } = forest;
    const level = forest.level(node);
    const row = this.rows[level].clear();
    for (let at = node + HEADER, end = forest.end(node); at < end; at += 2) {
      row.push(pool[at], map(pool[at + 1], pool[at]));
    }
    return forest.make(level, row);
  }
}
