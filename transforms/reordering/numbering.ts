// A model's variables are too small for 64 bits, so they hold numbers that stand for values, and tables stand for arithmetic.

import { type Input, type Table, tabulate, TooLarge } from "../../src/litmus/paths/terms.js";
import type { Value } from "../../src/litmus/paths/values.js";
import { TYPE_RANGE } from "../../src/model/arithmetic.js";
import { all, binary, FALSE, literal } from "../../src/model/build.js";
import type { Expr } from "../../src/model/expression.js";
import { balancedAny } from "../../src/model/readiness.js";

/** The values below this stand for themselves. */
const FIRST_CODE = 16_384;

/** Where the model has the number of an input. */
export type Holder = (input: Input) => Expr;

export class Numbering {
  /** The other values, by their number. */
  readonly coded = new Map<number, Value>();
  private readonly codes = new Map<Value, number>();

  numberOf(value: Value): number {
    if (value >= 0n && value < FIRST_CODE) return Number(value);
    let code = this.codes.get(value);
    if (code === undefined) {
      code = FIRST_CODE + this.codes.size;
      if (code > TYPE_RANGE.int.max) throw new TooLarge("values");
      this.codes.set(value, code);
      this.coded.set(code, value);
    }
    return code;
  }

  valueOf(number: number): Value {
    return this.coded.get(number) ?? BigInt(number);
  }

  /** The number of the table's value. */
  value(table: Table<Value>, holder: Holder): Expr {
    const { inputs, rows } = table;
    if (inputs.length === 0) return literal(this.numberOf(rows[0]));
    const excess = this.against(table, (value, ...numbers) => numbers.reduce((a, b) => a - b, this.numberOf(value)));
    if (excess !== undefined) return sum([...inputs.map(holder), ...(excess === 0 ? [] : [literal(excess)])]);
    const cases = this.cases(table, holder, (part) => this.value(part, holder));
    return sum(cases.map(([test, value]) => binary(test, "*", value)));
  }

  /** Whether the table's value is other than 0. */
  condition(table: Table<Value>, holder: Holder): Expr {
    const { inputs, rows } = table;
    if (inputs.length === 0) return literal(Number(rows[0] !== 0n));
    const [first, second] = inputs;
    if (inputs.length === 1 && rows.length > 2 && rows.indexOf(0n) === rows.lastIndexOf(0n) && rows.includes(0n)) {
      return binary(holder(first), "!=", literal(this.numberOf(first.values[rows.indexOf(0n)])));
    }
    const equal = inputs.length === 2 ? this.against(table, (value, a, b) => (value !== 0n) === (a === b)) : undefined;
    if (equal !== undefined) return binary(holder(first), equal ? "==" : "!=", holder(second));
    return balancedAny(this.cases(table, holder, (part) => this.condition(part, holder)).map(all));
  }

  /** How the value relates to the numbers of the inputs, if that is the same in every row. */
  private against<T>(table: Table<Value>, relate: (value: Value, ...numbers: number[]) => T): T | undefined {
    const inputs = table.inputs.map((input) => ({ inputs: [input], rows: input.values }));
    const { rows } = tabulate([table, ...inputs], (value, ...values) =>
      relate(value, ...values.map((one) => this.numberOf(one))),
    );
    return rows.length === 1 ? rows[0] : undefined;
  }

  /** For each value of the last input: the test for it, and the rest of the table, unless that is all 0. */
  private cases({ inputs, rows }: Table<Value>, holder: Holder, rest: (part: Table<Value>) => Expr): [Expr, Expr][] {
    const last = inputs.at(-1)!;
    const size = rows.length / last.values.length;
    return last.values.flatMap((value, digit): [Expr, Expr][] => {
      const part = tabulate(
        [{ inputs: inputs.slice(0, -1), rows: rows.slice(digit * size, (digit + 1) * size) }],
        (same) => same,
      );
      return part.rows.every((row) => row === 0n)
        ? []
        : [[binary(holder(last), "==", literal(this.numberOf(value))), rest(part)]];
    });
  }
}

function sum(terms: readonly Expr[]): Expr {
  if (terms.length <= 1) return terms[0] ?? FALSE;
  const half = terms.length >> 1;
  return binary(sum(terms.slice(0, half)), "+", sum(terms.slice(half)));
}
