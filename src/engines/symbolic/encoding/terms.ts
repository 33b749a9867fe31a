// Expressions over the levels of a state. They never fail, and equal ones are the same object. Filling in the levels
// from the top simplifies a term, and what is left is all that the levels below need to know of those above.

import { calculate, hull, NEGATED, point, satisfying, ZERO } from "../../../analysis/interval.js";
import { BINARY, type Interval } from "../../../model/arithmetic.js";
import type { Arithmetic, Comparison } from "../../../model/expression.js";

/** The top of a term that reads nothing. */
export const NO_LEVEL = 2 ** 20;

type Operator = Arithmetic | Comparison | "and" | "or" | "pick" | "leaf";

export class Term implements Interval {
  readonly min: number;
  readonly max: number;
  /** What is left of it, by the value at its top. */
  rests?: Map<number, Term>;

  constructor(
    readonly id: number,
    readonly operator: Operator,
    readonly operands: readonly Term[],
    /** The first level that it reads. */
    readonly top: number,
    { min, max }: Interval,
  ) {
    this.min = min;
    this.max = max;
  }

  /** Its value is then `min`. */
  get constant(): boolean {
    return this.top === NO_LEVEL;
  }
}

const TRUTH: Interval = { min: 0, max: 1 };

function isComparison(operator: Operator): operator is Comparison {
  return Object.hasOwn(NEGATED, operator);
}

export class Terms {
  private count = 0;
  private readonly constants = new Map<number, Term>();
  private readonly others = new Map<string, Term>();
  readonly no: Term;
  readonly yes: Term;

  /** `charge` hears of each piece of work, with the number of references that it keeps. */
  constructor(private readonly charge: (size: number) => void = () => {}) {
    this.no = this.constant(0);
    this.yes = this.constant(1);
  }

  constant(value: number): Term {
    let term = this.constants.get(value);
    if (!term) this.constants.set(value, (term = new Term(this.count++, "leaf", [], NO_LEVEL, point(value))));
    return term;
  }

  level(level: number, range: Interval): Term {
    return range.min === range.max ? this.constant(range.min) : this.intern("leaf", [], range, level);
  }

  /** 1 where the term is not 0. */
  truth(term: Term): Term {
    return term.min >= 0 && term.max <= 1 ? term : this.binary(term, "!=", this.no);
  }

  not(term: Term): Term {
    const { operator, operands } = term;
    if (isComparison(operator)) return this.binary(operands[0], NEGATED[operator], operands[1]);
    return this.binary(term, "==", this.no);
  }

  and(operands: readonly Term[]): Term {
    return this.connect("and", operands, this.yes, this.no);
  }

  or(operands: readonly Term[]): Term {
    return this.connect("or", operands, this.no, this.yes);
  }

  /** The option with that index. It is any value if there is none. */
  pick(index: Term, options: readonly Term[]): Term {
    if (index.constant) return options[index.min] ?? options[0];
    if (options.every((option) => option === options[0])) return options[0];
    return this.intern("pick", [index, ...options], options.reduce<Interval>(hull, options[0]));
  }

  choose(test: Term, whenTrue: Term, whenFalse: Term): Term {
    return this.pick(this.truth(test), [whenFalse, whenTrue]);
  }

  /** A division by zero gives any value. */
  binary(a: Term, operator: Arithmetic | Comparison, b: Term): Term {
    if (a.constant && b.constant) return this.constant(BINARY[operator](a.min, b.min));
    if (isComparison(operator)) {
      if (a === b) return this.constant(BINARY[operator](0, 0));
      if (!satisfying(a, operator, b)) return this.no;
      return satisfying(a, NEGATED[operator], b) ? this.intern(operator, [a, b], TRUTH) : this.yes;
    }
    if (operator === "+") return this.sum([a, b]);
    if (operator === "-" && b.constant) return this.sum([a, this.constant(-b.min | 0)]);
    if (operator === "*" && (a === this.yes || b === this.yes)) return a === this.yes ? b : a;
    return this.intern(operator, [a, b], calculate(operator, a, b));
  }

  /** What is left of a term that reads nothing above the level, given the value there. */
  rest(term: Term, level: number, value: number): Term {
    if (term.top !== level) return term;
    if (term.operator === "leaf") return this.constant(value);
    let rest = (term.rests ??= new Map()).get(value);
    if (!rest) {
      this.charge(1);
      const operands = term.operands.map((operand) => this.rest(operand, level, value));
      term.rests.set(value, (rest = this.rebuild(term.operator, operands)));
    }
    return rest;
  }

  private rebuild(operator: Exclude<Operator, "leaf">, operands: readonly Term[]): Term {
    if (operator === "and" || operator === "or") return this[operator](operands);
    if (operator === "pick") return this.pick(operands[0], operands.slice(1));
    return operator === "+" ? this.sum(operands) : this.binary(operands[0], operator, operands[1]);
  }

  /** With one constant, so that a sum over many levels has one rest for each subtotal. */
  private sum(addends: readonly Term[]): Term {
    const flat = addends.flatMap((addend) => (addend.operator === "+" ? addend.operands : addend));
    const total = flat.reduce((sum, { constant, min }) => (constant ? (sum + min) | 0 : sum), 0);
    const operands = flat.filter(({ constant }) => !constant).sort(byId);
    if (total !== 0 || operands.length === 0) operands.push(this.constant(total));
    if (operands.length === 1) return operands[0];
    const range = operands.reduce<Interval>((a, b) => calculate("+", a, b), ZERO);
    return this.intern("+", operands, range);
  }

  private connect(operator: "and" | "or", given: readonly Term[], neutral: Term, decisive: Term): Term {
    const operands: Term[] = [];
    for (const one of given) {
      const operand = this.truth(one);
      if (operand === decisive) return decisive;
      if (operand.operator === operator) for (const inner of operand.operands) operands.push(inner);
      else if (operand !== neutral) operands.push(operand);
    }
    const distinct = operands.length < 2 ? operands : operands.sort(byId).filter((one, i) => one !== operands[i - 1]);
    return distinct.length < 2 ? (distinct[0] ?? neutral) : this.intern(operator, distinct, TRUTH);
  }

  private intern(operator: Operator, operands: readonly Term[], range: Interval, top = NO_LEVEL): Term {
    if (range.min === range.max) return this.constant(range.min);
    let key = operator === "leaf" ? `${top}` : operator;
    for (const operand of operands) {
      key += ` ${operand.id}`;
      top = Math.min(top, operand.top);
    }
    let term = this.others.get(key);
    if (!term) {
      this.charge(operands.length);
      this.others.set(key, (term = new Term(this.count++, operator, operands, top, range)));
    }
    return term;
  }
}

export function byId(a: { readonly id: number }, b: { readonly id: number }): number {
  return a.id - b.id;
}

export function levelsRead(terms: readonly Term[]): Set<number> {
  const seen = new Set(terms);
  const levels = new Set<number>();
  for (const term of seen) {
    if (term.operator === "leaf" && !term.constant) levels.add(term.top);
    for (const operand of term.operands) seen.add(operand);
  }
  return levels;
}
