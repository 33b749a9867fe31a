// Evaluates on terms in place of numbers. At a computed index, and at a choice between two values, the run splits into
// cases, each of which touches fewer levels.

import type { Binary, Expr, VariableRef } from "../../../model/expression.js";
import { type Slots, slotsOf } from "../../../model/slots.js";
import { type Layout, rangeOf } from "./layout.js";
import type { Term, Terms } from "./terms.js";

/** The most cases that splits at indices, and at choices, may lead to. The first split at an index is always made. */
const MOST = { indices: 400, choices: 12 };

/** Runs the work once for each case. The cases exclude each other, and together they cover all states. */
export function inEachCase<T>(layout: Layout, terms: Terms, work: (run: Case) => T): T[] {
  const results: T[] = [];
  for (const scripts: number[][] = [[]]; scripts.length > 0;) {
    results.push(work(new Case(layout, terms, scripts.pop()!, scripts)));
  }
  return results;
}

export class Case {
  /** What sets this case apart, so far. */
  readonly conditions: Term[] = [];
  /** By slot. */
  readonly writes = new Map<number, Term>();
  /** Where the run has met an error, so far. */
  fault: Term;
  readonly slots: Slots;
  private readonly assumed = new Map<Term, Term>();
  private splits = 0;
  private cases = 1;
  private choices = 1;

  /** `script` says which way the first splits go. The ways that later ones leave out are added to `others`. */
  constructor(
    readonly layout: Layout,
    readonly terms: Terms,
    private readonly script: number[],
    private readonly others: number[][],
  ) {
    this.slots = slotsOf(layout.model);
    this.fault = terms.no;
  }

  /** Narrows the case to where the term has the value. */
  assume(term: Term, value: number): void {
    const { terms } = this;
    this.conditions.push(terms.binary(term, "==", terms.constant(value)));
    if (!term.constant) this.assumed.set(term, terms.constant(value));
  }

  failIf(condition: Term): void {
    this.fault = this.terms.or([this.fault, condition]);
  }

  /** The slot's value before the step. */
  before(slot: number): Term {
    const { layout, terms } = this;
    const level = layout.levelOf.get(slot);
    if (level === undefined) return terms.constant(layout.initial[slot]);
    return this.known(terms.level(level, rangeOf(this.slots.all[slot])));
  }

  read(slot: number): Term {
    return this.known(this.writes.get(slot) ?? this.before(slot));
  }

  /** Writes to one of the slots `first`, `first + stride` and so on. */
  write({ first, count, index, stride = 1 }: Place, value: Term): void {
    const { terms } = this;
    for (let i = Math.max(0, index.min); i < count && i <= index.max; i++) {
      const slot = first + i * stride;
      this.writes.set(slot, terms.choose(terms.binary(index, "==", terms.constant(i)), value, this.read(slot)));
    }
  }

  place(reference: VariableRef): Place {
    const { variable, slot } = this.slots.variable(reference);
    const count = variable.initial.length;
    if (!reference.index) return { first: slot, count, index: this.terms.no };
    const index = this.value(reference.index);
    this.failIf(this.outside(index, 0, count - 1));
    return { first: slot, count, index: variable.constant ? index : this.splitIndex(index, count) };
  }

  outside(term: Term, min: number, max: number): Term {
    const { terms } = this;
    return terms.or([terms.binary(term, "<", terms.constant(min)), terms.binary(term, ">", terms.constant(max))]);
  }

  /** The index as this case knows it. In the case where it is out of range, that is -1. */
  splitIndex(index: Term, count: number): Term {
    const [min, max] = [Math.max(0, index.min), Math.min(count - 1, index.max)];
    const ways = max - min + 2;
    if (index.constant || ways < 2 || (this.cases > this.choices && this.cases * ways > MOST.indices)) return index;
    const way = this.split(ways);
    if (min + way <= max) {
      this.assume(index, min + way);
      return this.known(index);
    }
    this.assume(this.outside(index, min, max), 1);
    return this.terms.constant(-1);
  }

  value(expr: Expr): Term {
    return this.known(this.compute(expr));
  }

  private compute(expr: Expr): Term {
    const { terms, slots } = this;
    switch (expr.kind) {
      case "literal":
        return terms.constant(expr.value);
      case "variable": {
        const { variable } = slots.variable(expr);
        const { first, count, index } = this.place(expr);
        const element = (i: number): Term =>
          variable.constant ? terms.constant(variable.initial[i]) : this.read(first + i);
        if (index.constant) return index.min >= 0 && index.min < count ? element(index.min) : terms.no;
        return terms.pick(
          index,
          variable.initial.map((_, i) => element(i)),
        );
      }
      case "state": {
        const { slot, stateIndex } = slots.process(expr.process);
        return terms.binary(this.read(slot), "==", terms.constant(stateIndex.get(expr.state)!));
      }
      case "length":
        return this.read(slots.channel(expr.channel).slot);
      case "unary": {
        const operand = this.value(expr.operand);
        if (expr.operator === "not") return terms.not(operand);
        return terms.binary(terms.constant(expr.operator === "-" ? 0 : -1), "-", operand);
      }
      case "binary":
        return this.binary(expr);
      case "conditional": {
        const test = this.splitChoice(this.known(terms.truth(this.value(expr.test))));
        return terms.choose(test, this.value(expr.whenTrue), this.value(expr.whenFalse));
      }
    }
  }

  private binary({ operator, left, right }: Binary): Term {
    const { terms } = this;
    const a = this.value(left);
    if (operator !== "and" && operator !== "or" && operator !== "imply") {
      const b = this.value(right);
      if (operator === "/" || operator === "%") this.failIf(terms.not(b));
      return terms.binary(a, operator, b);
    }
    const goesOn = operator === "or" ? terms.not(a) : terms.truth(a);
    if (goesOn === terms.no) return operator === "and" ? terms.no : terms.yes;
    const { fault } = this;
    this.fault = terms.no;
    const b = this.value(right);
    this.fault = terms.or([fault, terms.and([goesOn, this.fault])]);
    return operator === "and" ? terms.and([a, b]) : terms.or([operator === "or" ? a : terms.not(a), b]);
  }

  private splitChoice(test: Term): Term {
    if (test.constant || 2 * this.choices > MOST.choices || 2 * this.cases > MOST.indices) return test;
    this.choices *= 2;
    this.assume(test, this.split(2));
    return this.known(test);
  }

  private split(ways: number): number {
    const { script } = this;
    if (this.splits === script.length) {
      for (let way = ways - 1; way > 0; way--) this.others.push([...script, way]);
      script.push(0);
    }
    this.cases *= ways;
    return script[this.splits++];
  }

  private known(term: Term): Term {
    return this.assumed.get(term) ?? term;
  }
}

/** One out of `count` slots. */
export interface Place {
  readonly first: number;
  readonly count: number;
  readonly index: Term;
  readonly stride?: number;
}
