// DVE's arithmetic as gates. A word is only as wide as its value can be, so narrow operands give small circuits.

import type { Interval } from "../model/arithmetic.js";
import type { Arithmetic, Comparison, UnaryOperator } from "../model/expression.js";
import { type Aig, type Bit, HIGH, LOW, not } from "./aig.js";

/** Two's complement, lowest bit first. The last bit is the sign, and stands for all higher ones. */
export type Word = readonly Bit[];

const INT_BITS = 32;
const SHIFT_BITS = 5;

const signOf = (word: Word): Bit => word[word.length - 1];
const bitOf = (word: Word, i: number): Bit => word[i] ?? signOf(word);

/** Leaves out the top bits that only repeat the sign. */
function wordOf(width: number, bit: (i: number) => Bit): Word {
  const bits: Bit[] = [];
  for (let i = 0; i < width; i++) bits.push(bit(i));
  while (bits.length > 1 && bits[bits.length - 1] === bits[bits.length - 2]) bits.pop();
  return bits;
}

export function constant(value: number): Word {
  return fromBits({ min: value, max: value }, (i) => (value >> i) & 1);
}

/** The value of a word that has only constant bits. */
export function constantOf(word: Word): number | undefined {
  if (word.some((bit) => bit > HIGH)) return undefined;
  return word.reduceRight((value, bit) => 2 * value + bit, -signOf(word)) | 0;
}

export function fromBit(bit: Bit): Word {
  return bit === LOW ? [LOW] : [bit, LOW];
}

/** The bits that hold every value of the range. There is a sign among them only if one is negative. */
export function widthOf({ min, max }: Interval): number {
  return INT_BITS - Math.clz32(Math.max(max, ~min, 0)) + Number(min < 0);
}

/** The word whose `widthOf(range)` bits these are. */
export function fromBits(range: Interval, bit: (i: number) => Bit): Word {
  const width = widthOf(range);
  return wordOf(width + Number(range.min >= 0), (i) => (i < width ? bit(i) : LOW));
}

export function toBits(range: Interval, word: Word): Bit[] {
  return Array.from({ length: widthOf(range) }, (_, i) => bitOf(word, i));
}

/** Keeps the low bits, as a cast in C does. */
export function cast(range: Interval, word: Word): Word {
  return fromBits(range, (i) => bitOf(word, i));
}

function toInt(word: Word): Word {
  return word.length > INT_BITS ? wordOf(INT_BITS, (i) => word[i]) : word;
}

function shiftedLeft(word: Word, by: number): Word {
  return wordOf(word.length + by, (i) => (i < by ? LOW : word[i - by]));
}

export class Words {
  constructor(readonly aig: Aig) {}

  unary(operator: UnaryOperator, a: Word): Word {
    if (operator === "not") return fromBit(not(this.truth(a)));
    return operator === "~" ? a.map(not) : toInt(this.negatedIf(HIGH, a));
  }

  /** As `BINARY` of the model's arithmetic. A division by zero gives any value. */
  binary(operator: Arithmetic | Comparison, a: Word, b: Word): Word {
    const { aig } = this;
    switch (operator) {
      case "+":
        return toInt(this.sum(a, b, LOW));
      case "-":
        return toInt(this.difference(a, b));
      case "*":
        return constantOf(a) === undefined ? this.product(a, b) : this.product(b, a);
      case "/":
        return toInt(this.negatedIf(aig.xor(signOf(a), signOf(b)), this.divide(a, b).quotient));
      case "%":
        return toInt(this.negatedIf(signOf(a), this.divide(a, b).remainder));
      case "&":
        return this.bitwise(a, b, (x, y) => aig.and(x, y));
      case "|":
        return this.bitwise(a, b, (x, y) => aig.or(x, y));
      case "^":
        return this.bitwise(a, b, (x, y) => aig.xor(x, y));
      case "<<":
        return this.shift(a, b, (word, by) => toInt(shiftedLeft(word, by)));
      case ">>":
        return this.shift(a, b, (word, by) => wordOf(word.length, (i) => bitOf(word, i + by)));
      case "==":
        return fromBit(this.equal(a, b));
      case "!=":
        return fromBit(not(this.equal(a, b)));
      case "<":
        return fromBit(this.less(a, b));
      case "<=":
        return fromBit(not(this.less(b, a)));
      case ">":
        return fromBit(this.less(b, a));
      case ">=":
        return fromBit(not(this.less(a, b)));
    }
  }

  truth(word: Word): Bit {
    return this.aig.any(word);
  }

  equal(a: Word, b: Word): Bit {
    return not(this.truth(this.bitwise(a, b, (x, y) => this.aig.xor(x, y))));
  }

  less(a: Word, b: Word): Bit {
    const top = Math.max(a.length, b.length) - 1;
    let less = LOW;
    for (let i = 0; i <= top; i++) {
      const [x, y] = i === top ? [bitOf(b, i), bitOf(a, i)] : [bitOf(a, i), bitOf(b, i)];
      less = this.majority(not(x), y, less);
    }
    return less;
  }

  mux(test: Bit, whenHigh: Word, whenLow: Word): Word {
    return this.bitwise(whenHigh, whenLow, (x, y) => this.aig.mux(test, x, y));
  }

  /** One of `length` elements. An index outside them gives any. */
  select(index: Word, length: number, element: (i: number) => Word): Word {
    const among = (first: number, level: number): Word => {
      if (level < 0) return element(first);
      const [test, upper] = [bitOf(index, level), first + 2 ** level];
      if (test === LOW || upper >= length) return among(first, level - 1);
      if (test === HIGH) return among(upper, level - 1);
      return this.mux(test, among(upper, level - 1), among(first, level - 1));
    };
    return among(0, widthOf({ min: 0, max: length - 1 }) - 1);
  }

  private bitwise(a: Word, b: Word, gate: (x: Bit, y: Bit) => Bit): Word {
    return wordOf(Math.max(a.length, b.length), (i) => gate(bitOf(a, i), bitOf(b, i)));
  }

  private majority(a: Bit, b: Bit, c: Bit): Bit {
    return this.aig.mux(this.aig.xor(a, b), c, Math.min(a, b));
  }

  /** It never overflows. */
  private sum(a: Word, b: Word, carry: Bit): Word {
    return wordOf(Math.max(a.length, b.length) + 1, (i) => {
      const [x, y, z] = [bitOf(a, i), bitOf(b, i), carry];
      carry = this.majority(x, y, z);
      return this.aig.xor(this.aig.xor(x, y), z);
    });
  }

  private difference(a: Word, b: Word): Word {
    return this.sum(a, b.map(not), HIGH);
  }

  private negatedIf(test: Bit, word: Word): Word {
    return test === LOW ? word : this.mux(test, this.difference([LOW], word), word);
  }

  private product(a: Word, b: Word): Word {
    return b.reduce<Word>(
      (total, bit, i) => {
        const row = this.mux(bit, toInt(shiftedLeft(a, i)), [LOW]);
        return toInt(i === b.length - 1 ? this.difference(total, row) : this.sum(total, row, LOW));
      },
      [LOW],
    );
  }

  /** Long division of the magnitudes. */
  private divide(a: Word, b: Word): { quotient: Word; remainder: Word } {
    const [dividend, divisor] = [a, b].map((word) => this.negatedIf(signOf(word), word));
    const digits: Bit[] = [];
    let remainder: Word = [LOW];
    for (let i = dividend.length - 1; i >= 0; i--) {
      const partial = [dividend[i], ...remainder];
      digits[i] = not(this.less(partial, divisor));
      const rest = this.mux(digits[i], this.difference(partial, divisor), partial);
      remainder = wordOf(divisor.length, (j) => (j < divisor.length - 1 ? bitOf(rest, j) : LOW));
    }
    return { quotient: wordOf(digits.length + 1, (i) => digits[i] ?? LOW), remainder };
  }

  private shift(word: Word, count: Word, by: (word: Word, places: number) => Word): Word {
    for (let i = 0; i < SHIFT_BITS; i++) word = this.mux(bitOf(count, i), by(word, 2 ** i), word);
    return word;
  }
}
