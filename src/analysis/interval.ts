import { BINARY, type Interval } from "../model/arithmetic.js";
import type { Arithmetic, Comparison } from "../model/expression.js";

export const ANY: Interval = { min: -(2 ** 31), max: 2 ** 31 - 1 };
export const ZERO = point(0);

export function point(value: number): Interval {
  return { min: value, max: value };
}

export function includes(outer: Interval, inner: Interval): boolean {
  return outer.min <= inner.min && inner.max <= outer.max;
}

/** Returns `a` itself when it includes `b`. */
export function hull(a: Interval, b: Interval): Interval {
  return includes(a, b) ? a : { min: Math.min(a.min, b.min), max: Math.max(a.max, b.max) };
}

/** Returns `a` itself when `b` includes it, and nothing when they are disjoint. */
export function meet(a: Interval, b: Interval): Interval | undefined {
  if (includes(b, a)) return a;
  return a.max < b.min || b.max < a.min ? undefined : { min: Math.max(a.min, b.min), max: Math.min(a.max, b.max) };
}

/** Bounds the results of an operation, leaving out divisions by zero. */
export function calculate(operator: Arithmetic, a: Interval, b: Interval): Interval {
  if (a.min === a.max && b.min === b.max) return point(BINARY[operator](a.min, b.min));
  switch (operator) {
    case "+":
      return unlessWrapped(a.min + b.min, a.max + b.max);
    case "-":
      return unlessWrapped(a.min - b.max, a.max - b.min);
    case "*":
      return corners(a, b, (x, y) => x * y);
    case "/":
      if (a.min >= 0 && b.min >= 0) return corners(a, { min: b.min || 1, max: b.max || 1 }, (x, y) => (x / y) | 0);
      return unlessWrapped(-magnitude(a), magnitude(a));
    case "%": {
      if (a.min >= 0 && a.max < b.min) return a;
      const most = Math.max(0, magnitude(b) - 1);
      return unlessWrapped(Math.max(Math.min(a.min, 0), -most), Math.min(Math.max(a.max, 0), most));
    }
    case "<<":
      return b.min >= 0 && b.max < 32 ? corners(a, b, (x, y) => x * 2 ** y) : ANY;
    case ">>":
      return b.min >= 0 && b.max < 32 ? corners(a, b, (x, y) => x >> y) : hull(a, { min: -1, max: 0 });
    default:
      return bitwise(operator, a, b);
  }
}

function bitwise(operator: "&" | "|" | "^", a: Interval, b: Interval): Interval {
  if (operator === "&" && (a.min >= 0 || b.min >= 0)) {
    return { min: 0, max: Math.min(a.min >= 0 ? a.max : ANY.max, b.min >= 0 ? b.max : ANY.max) };
  }
  const max = allOnes(Math.max(a.max, b.max, ~a.min, ~b.min));
  return { min: a.min >= 0 && b.min >= 0 ? 0 : ~max, max };
}

/** The largest number with as many bits as this one, which is not negative. */
export function allOnes(value: number): number {
  return 2 ** (32 - Math.clz32(value)) - 1;
}

function magnitude({ min, max }: Interval): number {
  return Math.max(-min, max);
}

function corners(a: Interval, b: Interval, operation: (x: number, y: number) => number): Interval {
  const values = [operation(a.min, b.min), operation(a.min, b.max), operation(a.max, b.min), operation(a.max, b.max)];
  return unlessWrapped(Math.min(...values), Math.max(...values));
}

function unlessWrapped(min: number, max: number): Interval {
  return min < ANY.min || max > ANY.max ? ANY : { min: min | 0, max: max | 0 };
}

export const NEGATED: Readonly<Record<Comparison, Comparison>> = {
  "==": "!=",
  "!=": "==",
  "<": ">=",
  "<=": ">",
  ">": "<=",
  ">=": "<",
};

/** The comparison that holds with the operands swapped. */
export const MIRRORED: Readonly<Record<Comparison, Comparison>> = {
  "==": "==",
  "!=": "!=",
  "<": ">",
  "<=": ">=",
  ">": "<",
  ">=": "<=",
};

/** Bounds the values of `a` that compare in this way with some value of `b`. */
export function satisfying(a: Interval, comparison: Comparison, b: Interval): Interval | undefined {
  switch (comparison) {
    case "==":
      return meet(a, b);
    case "!=":
      if (b.min !== b.max) return a;
      return a.min === b.min ? satisfying(a, ">", b) : a.max === b.min ? satisfying(a, "<", b) : a;
    case "<":
    case "<=": {
      const max = comparison === "<" ? b.max - 1 : b.max;
      return a.max <= max ? a : a.min > max ? undefined : { min: a.min, max };
    }
    default: {
      const min = comparison === ">" ? b.min + 1 : b.min;
      return a.min >= min ? a : a.max < min ? undefined : { min, max: a.max };
    }
  }
}
