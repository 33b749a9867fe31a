import type { Interval } from "../model/arithmetic.js";
import type { Arithmetic, Binary, Comparison, Conditional, Expr, VariableRef } from "../model/expression.js";
import type { Slots } from "../model/slots.js";
import { calculate, hull, includes, meet, MIRRORED, NEGATED, point, satisfying, ZERO } from "./interval.js";
import { channelEnds, controlLocation, type Location } from "./location.js";
import { opaqueReads } from "./opaque.js";

/** What is known of some slots beyond their standing bounds, newest first. */
export interface Knowledge {
  readonly slots: Interval;
  readonly value: Interval;
  /** Each of the slots may also have kept its older value. */
  readonly weak: boolean;
  /** The stores of a long effect, by slot, in place of one link for each. */
  readonly stores?: Map<number, Interval>;
  readonly older?: Knowledge;
  /** The number of links behind this one. */
  readonly depth: number;
}

/** A look-up follows the links, so a condition over thousands of cells narrows only its first. */
const MOST_LINKS = 128;

export const NOTHING_KNOWN: Knowledge = { slots: point(-1), value: ZERO, weak: false, depth: 0 };

/** What is known when a condition is true, and when it is false. An outcome that cannot happen is absent. */
export interface Outcomes {
  readonly yes?: Knowledge;
  readonly no?: Knowledge;
}

const ONE = point(1);
const BOOLEAN = hull(ZERO, ONE);

/** Evaluates expressions over intervals. It goes on past a possible failure as if that had not happened. */
export class AbstractEvaluator {
  known = NOTHING_KNOWN;
  /** Collects what may be read. */
  reads: Location[] = [];
  /** Set when evaluation may fail. */
  fails = false;
  private sharpening = false;

  constructor(
    private readonly slots: Slots,
    private readonly standing: (slot: number) => Interval,
  ) {}

  lookUp(slot: number, known = this.known): Interval {
    let stored: Interval | undefined;
    for (let fact: Knowledge | undefined = known; fact; fact = fact.older) {
      const exact = fact.stores?.get(slot);
      if (exact) return stored ? hull(stored, exact) : exact;
      if (slot < fact.slots.min || slot > fact.slots.max) continue;
      stored = stored ? hull(stored, fact.value) : fact.value;
      if (!fact.weak) return stored;
    }
    return stored ? hull(this.standing(slot), stored) : this.standing(slot);
  }

  value(expr: Expr): Interval {
    switch (expr.kind) {
      case "literal":
        return point(expr.value);
      case "variable":
        return this.variable(expr);
      case "length":
        this.reads.push(...channelEnds(this.slots, expr.channel));
        return this.lookUp(this.slots.channel(expr.channel).slot);
      case "conditional":
        return this.conditional(expr);
      case "unary":
        if (expr.operator === "not") break;
        return calculate("-", expr.operator === "-" ? ZERO : point(-1), this.value(expr.operand));
      case "binary":
        if (!isCondition(expr)) return this.arithmetic(expr);
    }
    const before = this.known;
    const { yes, no } = this.split(expr);
    this.known = before;
    return yes && no ? BOOLEAN : yes ? ONE : ZERO;
  }

  /** Leaves `known` unspecified: go on from one of the outcomes. */
  split(expr: Expr): Outcomes {
    const opaque = opaqueReads(expr, this.slots);
    if (opaque) {
      this.reads = this.reads.concat(opaque);
      return { yes: this.known, no: this.known };
    }
    if (expr.kind === "state") {
      const { slot, stateIndex } = this.slots.process(expr.process);
      const [now, state] = [this.lookUp(slot), point(stateIndex.get(expr.state)!)];
      this.reads.push(controlLocation(this.slots, expr.process, expr.state));
      const yes = includes(now, state) ? learn(this.known, slot, state) : undefined;
      return { yes, no: includes(state, now) ? undefined : this.known };
    }
    if (expr.kind === "unary" && expr.operator === "not") {
      const { yes, no } = this.split(expr.operand);
      return { yes: no, no: yes };
    }
    if (expr.kind === "binary" && isCondition(expr)) {
      return expr.operator in NEGATED ? this.compare(expr) : this.connect(expr);
    }
    const value = this.value(expr);
    return {
      yes: this.narrow(expr, value, satisfying(value, "!=", ZERO), this.known),
      no: this.narrow(expr, value, meet(value, ZERO), this.known),
    };
  }

  /** The elements that a reference may name. There are none if it always fails. */
  elements({ index }: VariableRef, length: number): Interval | undefined {
    if (!index) return ZERO;
    const value = this.value(index);
    const valid = meet(value, { min: 0, max: length - 1 });
    if (valid !== value) this.fails = true;
    this.known = this.narrow(index, value, valid, this.known) ?? this.known;
    return valid;
  }

  private read(slot: number): Interval {
    this.reads.push(slot);
    return this.lookUp(slot);
  }

  private variable(reference: VariableRef): Interval {
    const { variable, slot } = this.slots.variable(reference);
    const elements = this.elements(reference, variable.initial.length);
    if (!elements) return ZERO;
    let result: Interval | undefined;
    for (let element = elements.min; element <= elements.max; element++) {
      const value = variable.constant ? point(variable.initial[element]) : this.read(slot + element);
      result = result ? hull(result, value) : value;
    }
    return result!;
  }

  private arithmetic({ operator, left, right }: Binary): Interval {
    const a = this.value(left);
    const b = this.value(right);
    if ((operator === "/" || operator === "%") && includes(b, ZERO)) this.fails = true;
    return calculate(operator as Arithmetic, a, b);
  }

  /** Both branches run whatever the test says, but a value counts only under its own outcome. */
  private conditional({ test, whenTrue, whenFalse }: Conditional): Interval {
    const before = this.known;
    const { yes, no } = this.split(test);
    const a = this.branch(whenTrue, before, yes);
    const b = this.branch(whenFalse, before, no);
    this.known = before;
    return a && b ? hull(a, b) : (a ?? b ?? ZERO);
  }

  private branch(expr: Expr, before: Knowledge, chosen: Knowledge | undefined): Interval | undefined {
    this.known = before;
    const value = this.value(expr);
    if (!chosen) return undefined;
    // Sharpening inside sharpening would take exponential time.
    if (chosen === before || this.sharpening || expr.kind === "conditional" || value.min === value.max) return value;
    const { reads, fails } = this;
    this.known = chosen;
    this.reads = [];
    this.sharpening = true;
    const sharp = meet(value, this.value(expr));
    this.sharpening = false;
    this.reads = reads;
    this.fails = fails;
    return sharp;
  }

  private connect({ operator, left, right }: Binary): Outcomes {
    const before = this.known;
    const first = this.split(left);
    const [undecided, decided] = operator === "or" ? [first.no, first.yes] : [first.yes, first.no];
    if (undecided) this.known = undecided;
    const second = undecided ? this.split(right) : {};
    return operator === "and"
      ? { yes: second.yes, no: this.either(decided, second.no, before) }
      : { yes: this.either(decided, second.yes, before), no: second.no };
  }

  /** What both know. Each only narrows single slots of `common`. */
  private either(a: Knowledge | undefined, b: Knowledge | undefined, common: Knowledge): Knowledge | undefined {
    if (!a || !b) return a ?? b;
    let known = common;
    for (let fact = a; fact !== common; fact = fact.older!) {
      const slot = fact.slots.min;
      const value = hull(this.lookUp(slot, a), this.lookUp(slot, b));
      if (!includes(value, this.lookUp(slot, known))) known = learn(known, slot, value);
    }
    return known;
  }

  private compare({ operator, left, right }: Binary): Outcomes {
    const a = this.value(left);
    const b = this.value(right);
    const assume = (comparison: Comparison): Knowledge | undefined => {
      const known = this.narrow(left, a, satisfying(a, comparison, b), this.known);
      return known && this.narrow(right, b, satisfying(b, MIRRORED[comparison], a), known);
    };
    return { yes: assume(operator as Comparison), no: assume(NEGATED[operator as Comparison]) };
  }

  /** Adds what follows if an expression that was bounded by `from` lies within `to`. */
  private narrow(expr: Expr, from: Interval, to: Interval | undefined, known: Knowledge): Knowledge | undefined {
    if (!to || to === from || known.depth >= MOST_LINKS) return to && known;
    if (expr.kind === "binary" && (expr.operator === "+" || expr.operator === "-")) {
      const offset = this.constant(expr.right);
      if (offset === undefined) return known;
      return this.narrow(expr.left, from, calculate(expr.operator === "+" ? "-" : "+", to, point(offset)), known);
    }
    if (expr.kind !== "variable") return known;
    const { variable, slot } = this.slots.variable(expr);
    const element = expr.index ? this.constant(expr.index) : 0;
    if (variable.constant || element === undefined || !(element in variable.initial)) return known;
    const value = meet(this.lookUp(slot + element, known), to);
    return value && learn(known, slot + element, value);
  }

  /** The one value of a simple expression, if it has only one. */
  private constant(expr: Expr): number | undefined {
    if (expr.kind === "literal") return expr.value;
    if (expr.kind === "variable" && !expr.index) {
      const { variable, slot } = this.slots.variable(expr);
      const { min, max } = variable.constant ? point(variable.initial[0]) : this.lookUp(slot);
      return min === max ? min : undefined;
    }
    if (expr.kind !== "binary" || isCondition(expr)) return undefined;
    const [a, b] = [this.constant(expr.left), this.constant(expr.right)];
    if (a === undefined || b === undefined) return undefined;
    return calculate(expr.operator as Arithmetic, point(a), point(b)).min;
  }
}

export function learn(older: Knowledge, slot: number, value: Interval): Knowledge {
  return link(older, point(slot), value);
}

/** One of the slots has the value. */
export function link(older: Knowledge, slots: Interval, value: Interval, stores?: Knowledge["stores"]): Knowledge {
  return { slots, value, weak: slots.min < slots.max, stores, older, depth: older.depth + 1 };
}

function isCondition({ operator }: Binary): boolean {
  return operator in NEGATED || operator === "and" || operator === "or" || operator === "imply";
}
