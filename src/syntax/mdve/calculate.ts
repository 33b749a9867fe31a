import { BINARY, UNARY } from "../../model/arithmetic.js";
import { exceeds } from "../limits.js";

/** m4 has the precedence of C, not that of DVE. Loosest first. */
const LEVELS = ["||", "&&", "|", "^", "&", "== !=", "< <= > >=", "<< >>", "+ -", "* / %", "**"];
const PRECEDENCE = new Map(LEVELS.flatMap((level, i) => level.split(" ").map((operator) => [operator, i] as const)));
const PREFIX = new Map([
  ["-", UNARY["-"]],
  ["~", UNARY["~"]],
  ["!", UNARY.not],
  ["+", (a: number) => a],
]);
const TOKEN = /\w+|\*\*|<<|>>|[<>=!]=|&&|\|\||\S/g;

/** The value of one of m4's integer expressions. It is NaN if that is malformed or divides by zero. */
export function calculate(text: string): number {
  const tokens = text.match(TOKEN)?.reverse() ?? [];
  let malformed = false;
  const reject = (): number => ((malformed = true), (tokens.length = 0), NaN);

  const operand = (depth: number): number => {
    const token = tokens.pop() ?? "";
    if (exceeds("nesting", depth)) return reject();
    if (PREFIX.has(token)) {
      const value = operand(depth + 1);
      return Number.isNaN(value) ? NaN : PREFIX.get(token)!(value);
    }
    if (token !== "(") return /^(0x[\da-f]+|0[0-7]*|[1-9]\d*)$/i.test(token) ? numeral(token) : reject();
    const value = chain(0, depth + 1);
    return tokens.pop() === ")" ? value : reject();
  };
  const chain = (loosest: number, depth: number): number => {
    let value = operand(depth);
    while ((PRECEDENCE.get(tokens.at(-1)!) ?? -1) >= loosest) {
      const operator = tokens.pop()!;
      const level = PRECEDENCE.get(operator)!;
      value = apply(operator, value, operator === "**" ? chain(level, depth + 1) : chain(level + 1, depth));
    }
    return value;
  };
  const value = chain(0, 0);
  return malformed || tokens.length > 0 ? NaN : value;
}

function numeral(token: string): number {
  return (/^0\d/.test(token) ? parseInt(token, 8) : Number(token)) | 0;
}

function apply(operator: string, a: number, b: number): number {
  if (operator === "&&" && a === 0) return 0;
  if (operator === "||" && a) return 1;
  if (Number.isNaN(a + b) || (b === 0 && "/%".includes(operator))) return NaN;
  if (operator === "&&" || operator === "||") return Number(b !== 0);
  return operator === "**" ? power(a, b) : BINARY[operator as keyof typeof BINARY](a, b);
}

function power(base: number, exponent: number): number {
  if (exponent <= 0) return exponent === 0 ? 1 : NaN;
  return Math.imul(exponent & 1 ? base : 1, power(Math.imul(base, base), exponent >> 1));
}
