import type { Arithmetic, Comparison, UnaryOperator } from "./expression.js";
import type { Type } from "./model.js";

/** The integers from `min` to `max`, both included. */
export interface Interval {
  readonly min: number;
  readonly max: number;
}

export const TYPE_RANGE: Readonly<Record<Type, Interval>> = {
  byte: { min: 0, max: 255 },
  int: { min: -32768, max: 32767 },
};

export function fits(value: number, type: Type): boolean {
  return TYPE_RANGE[type].min <= value && value <= TYPE_RANGE[type].max;
}

/** Keeps the low bits, as a cast in C does. */
export function wrap(value: number, type: Type): number {
  return type === "byte" ? value & 255 : (value << 16) >> 16;
}

export const UNARY: Readonly<Record<UnaryOperator, (operand: number) => number>> = {
  "-": (a) => -a | 0,
  "~": (a) => ~a,
  not: (a) => Number(a === 0),
};

/** The caller rules out division by zero. A shift counts modulo 32. */
export const BINARY: Readonly<Record<Arithmetic | Comparison, (left: number, right: number) => number>> = {
  "+": (a, b) => (a + b) | 0,
  "-": (a, b) => (a - b) | 0,
  "*": Math.imul,
  "/": (a, b) => (a / b) | 0,
  "%": (a, b) => (a % b) | 0,
  "&": (a, b) => a & b,
  "|": (a, b) => a | b,
  "^": (a, b) => a ^ b,
  "<<": (a, b) => a << b,
  ">>": (a, b) => a >> b,
  "==": (a, b) => Number(a === b),
  "!=": (a, b) => Number(a !== b),
  "<": (a, b) => Number(a < b),
  "<=": (a, b) => Number(a <= b),
  ">": (a, b) => Number(a > b),
  ">=": (a, b) => Number(a >= b),
};
