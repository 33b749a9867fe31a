// Transition relations, learned on the fly. A rule is a set of events with the levels above it filled in. Its edges for
// a value are worked out when a diagram first shows it that value, so only what occurs in reachable states is ever built.

import { append } from "../../../analysis/groups.js";
import type { Event, Write } from "../encoding/steps.js";
import { byId, NO_LEVEL, type Term, type Terms } from "../encoding/terms.js";
import type { Memo } from "./memo.js";

/** What is left of an event. Equal ones are the same object. */
interface Rest extends Event {
  readonly id: number;
  readonly top: number;
}

export class Rule {
  /** By the low bits of the value. */
  readonly edges: (readonly Edge[] | undefined)[] = [];

  constructor(
    readonly tag: number,
    /** The levels above it stay as they are. `NO_LEVEL` if they all do. */
    readonly level: number,
    readonly rests: readonly Rest[],
  ) {}
}

/** The events of a rule that leave the same term at its level. */
export interface Edge {
  readonly written: Term;
  /** Absent if the term reads lower levels. There is then a rule for each value that it may have. */
  readonly next: Rule | undefined;
  readonly rests: readonly Rest[];
  guesses: Map<number, Rule | undefined> | undefined;
}

/** Events, each filed under the first level that it touches. */
export interface Relation {
  readonly rules: readonly (Rule | undefined)[];
  /** The last level with a rule. */
  readonly lowest: number;
  readonly tags: { readonly image: number; readonly idle: number };
}

export class Rules {
  private readonly rests = new Map<string, Rest>();
  private readonly rules = new Map<string, Rule>();

  constructor(
    private readonly levels: number,
    private readonly terms: Terms,
    private readonly memo: Memo,
    private readonly charge: (size: number) => void,
  ) {}

  relation(events: readonly Event[]): Relation {
    const filed = new Map<number, Rest[]>();
    for (const { guard, writes } of events) {
      const rest = this.rest(guard, writes);
      append(filed, Math.min(rest.top, this.levels - 1), rest);
    }
    return {
      rules: Array.from({ length: this.levels }, (_, level) => this.rule(filed.get(level) ?? [])),
      lowest: Math.max(-1, ...filed.keys()),
      tags: { image: this.memo.newTag(), idle: this.memo.newTag() },
    };
  }

  /** It keeps the states in which one of the conditions holds, and changes none. */
  filter(conditions: readonly Term[]): Relation {
    return this.relation(conditions.map((guard) => ({ guard, writes: [] })));
  }

  /** The same for one condition. */
  test(condition: Term): Rule {
    return this.rule([this.rest(condition, [])])!;
  }

  learn(rule: Rule, value: number): readonly Edge[] {
    const { terms } = this;
    const { level } = rule;
    const groups = new Map<Term, Rest[]>();
    for (const rest of rule.rests) {
      const guard = terms.rest(rest.guard, level, value);
      if (guard === terms.no) continue;
      const writes = rest.writes.map((write) => ({ level: write.level, value: terms.rest(write.value, level, value) }));
      const written = writes[0]?.level === level ? writes.shift()!.value : terms.constant(value);
      append(groups, written, rest.top === level ? this.rest(guard, writes) : rest);
    }
    this.charge(rule.rests.length);
    return (rule.edges[value & 0xffff] = Array.from(groups, ([written, rests]) => ({
      written,
      next: written.constant ? this.rule(rests) : undefined,
      rests,
      guesses: undefined,
    })));
  }

  /** The rule below an edge, for the states in which its term has that value. */
  guess(edge: Edge, value: number): Rule | undefined {
    const { terms } = this;
    const known = (edge.guesses ??= new Map()).get(value);
    if (known || edge.guesses.has(value)) return known;
    const right = terms.binary(edge.written, "==", terms.constant(value));
    const rests = edge.rests.map(({ guard, writes }) => this.rest(terms.and([guard, right]), writes));
    const rule = this.rule(rests.filter(({ guard }) => guard !== terms.no));
    this.charge(1);
    edge.guesses.set(value, rule);
    return rule;
  }

  private rest(guard: Term, writes: readonly Write[]): Rest {
    let key = `${guard.id}`;
    let { top } = guard;
    for (const { level, value } of writes) {
      key += ` ${level}=${value.id}`;
      top = Math.min(top, level, value.top);
    }
    let rest = this.rests.get(key);
    if (!rest) {
      this.charge(4 * writes.length);
      this.rests.set(key, (rest = { id: this.rests.size, top, guard, writes }));
    }
    return rest;
  }

  private rule(given: readonly Rest[]): Rule | undefined {
    if (given.length === 0) return undefined;
    const rests = [...new Set(given)].sort(byId);
    const key = rests.map(({ id }) => id).join();
    let rule = this.rules.get(key);
    if (!rule) {
      this.charge(rests.length);
      const level = rests.reduce((least, { top }) => Math.min(least, top), NO_LEVEL);
      this.rules.set(key, (rule = new Rule(this.memo.newTag(), level, rests)));
    }
    return rule;
  }
}
