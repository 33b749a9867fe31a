/**
 * What a register or a cell can hold: a number of up to 64 bits, without sign; an address, which is a cell and an offset
 * and has no known bits; or a guess, which is what comes of asking for those bits.
 */
export type Value = bigint;

/** Every negative value is a guess. A path replaces this one by one that tells where it arose. */
export const GUESS = -1n;

const CELL_SHIFT = 66n;
const NUMBERS_END = 1n << 64n;

export const isGuess = (value: Value): boolean => value < 0n;
export const isAddress = (value: Value): boolean => value >= NUMBERS_END;
export const truth = (condition: boolean): Value => (condition ? 1n : 0n);

export function addressOf(cell: number): Value {
  return BigInt(cell + 1) << CELL_SHIFT;
}

export function pointee(address: Value): { cell: number; offset: number } {
  const cell = Number((address + NUMBERS_END) >> CELL_SHIFT) - 1;
  return { cell, offset: Number(address - addressOf(cell)) };
}

export function sameCell(a: Value, b: Value): boolean {
  return isAddress(a) && isAddress(b) && pointee(a).cell === pointee(b).cell;
}

/** Whether that many bits can hold the number, with a sign or without. */
export function fits(number: bigint, bits: number): boolean {
  return number === BigInt.asIntN(bits, number) || number === BigInt.asUintN(bits, number);
}

type OnNumbers = (a: bigint, b: bigint, bits: number) => bigint;

const signed = BigInt.asIntN;

const OPERATIONS = {
  add: (a, b) => a + b,
  sub: (a, b) => a - b,
  mul: (a, b) => a * b,
  and: (a, b) => a & b,
  or: (a, b) => a | b,
  xor: (a, b) => a ^ b,
  clear: (a, b) => a & ~b,
  swap: (_, b) => b,
  shl: (a, b, bits) => a << shiftCount(b, bits),
  shr: (a, b, bits) => a >> shiftCount(b, bits),
  sar: (a, b, bits) => signed(bits, a) >> shiftCount(b, bits),
  max: (a, b, bits) => (signed(bits, a) > signed(bits, b) ? a : b),
  min: (a, b, bits) => (signed(bits, a) < signed(bits, b) ? a : b),
  maxu: (a, b) => (a > b ? a : b),
  minu: (a, b) => (a < b ? a : b),
} satisfies Record<string, OnNumbers>;

export type Operator = keyof typeof OPERATIONS;

export function shiftCount(count: bigint, bits: number): bigint {
  return count & (bits === 64 ? 63n : 31n);
}

/** The operands have `bits` bits, and so has the result. */
export function calculate(operator: Operator, bits: number, a: Value, b: Value): Value {
  if (!isAddress(a) && !isAddress(b)) return BigInt.asUintN(bits, OPERATIONS[operator](a, b, bits));
  if (operator === "swap") return b;
  if (isAddress(a) && isAddress(b)) {
    if (operator === "sub" && sameCell(a, b)) return BigInt.asUintN(bits, a - b);
    if (a !== b) return GUESS;
    return operator === "xor" ? 0n : operator === "and" || operator === "or" ? a : GUESS;
  }
  const [address, number] = isAddress(a) ? [a, signed(bits, b)] : [b, signed(bits, a)];
  const near = number === signed(32, number);
  if (operator === "add" && near) return address + number;
  if (operator === "sub" && near && address === a) return address - number;
  if (number !== 0n) return GUESS;
  return operator === "and" ? 0n : operator === "or" || operator === "xor" ? address : GUESS;
}

/** What an operation says of its result. After a subtraction, `carry` is the borrow. */
export interface Flags<T = Value> {
  readonly zero: T;
  readonly sign: T;
  readonly carry: T;
  readonly overflow: T;
}

export function flagsOf(operator: Operator, bits: number, a: Value, b: Value): Flags {
  const result = calculate(operator, bits, a, b);
  const sum = operator === "add" || operator === "sub";
  if (isAddress(a) || isAddress(b)) {
    if (operator === "sub" && sameCell(a, b)) {
      return { zero: truth(a === b), sign: truth(a < b), carry: truth(a < b), overflow: 0n };
    }
    // An address equals no number and no other cell's address, but which is the greater is not known.
    const zero = operator === "sub" || !isGuess(result) ? truth(result === 0n) : GUESS;
    return { zero, sign: result === 0n ? 0n : GUESS, carry: sum ? GUESS : 0n, overflow: sum ? GUESS : 0n };
  }
  const exact = OPERATIONS[operator];
  return {
    zero: truth(result === 0n),
    sign: truth(signed(bits, result) < 0n),
    carry: truth(sum && exact(a, b, bits) !== result),
    overflow: truth(sum && exact(signed(bits, a), signed(bits, b), bits) !== signed(bits, result)),
  };
}

export function signExtend(value: Value, from: number, to: number): Value {
  if (from === to) return value;
  return isAddress(value) ? GUESS : BigInt.asUintN(to, signed(from, value));
}
