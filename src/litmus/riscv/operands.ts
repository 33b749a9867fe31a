// RISC-V's registers, and the operands that are made of them.

import { Operands } from "../operands.js";
import { type Path, ZERO } from "../paths/path.js";
import { constant, type Term } from "../paths/terms.js";
import { fits } from "../paths/values.js";
import type { RegisterFile } from "../reader.js";

const series = (letter: string, from: number, to: number): string[] =>
  Array.from({ length: to - from + 1 }, (_, i) => letter + (from + i));

const NAMES = series("x", 0, 31);
const ROLES = [
  ...["zero", "ra", "sp", "gp", "tp", ...series("t", 0, 2), "s0", "s1"],
  ...[...series("a", 0, 7), ...series("s", 2, 11), ...series("t", 3, 6)],
];
const BY_SPELLING = new Map([
  ...NAMES.flatMap((name, i) => [name, ROLES[i]].map((spelling) => [spelling, { name, bits: 64 }] as const)),
  ["fp", { name: "x8", bits: 64 }],
]);

export const REGISTERS: RegisterFile = { names: NAMES, find: (spelling) => BY_SPELLING.get(spelling.toLowerCase()) };

export type Source = (path: Path) => Term;

export interface Register {
  readonly name: string;
  readonly get: Source;
  /** A value of fewer than 64 bits is extended by its sign. */
  set(path: Path, term: Term, bits?: number): void;
}

export function registerOf(name: string): Register {
  return {
    name,
    get: (path) => (name === "x0" ? ZERO : path.get(name)),
    set: (path, term, bits = 64) => void (name === "x0" || path.set(name, path.extend(term, bits, 64), bits)),
  };
}

const NUMBER = /-?(?:0x[\da-f]+|\d+)/.source;

export class RiscOperands extends Operands {
  register(): Register {
    const { name } = this.registerNamed(this.take("a register")[0]);
    this.spelt.push(name);
    return registerOf(name);
  }

  immediate(): Term {
    const value = this.number(this.take("a number", new RegExp(`^${NUMBER}$`, "i"))[0]);
    if (!fits(value, 64)) this.refuse("too-wide", "this number does not fit 64 bits");
    this.spelt.push(String(value));
    return constant(BigInt.asUintN(64, value));
  }

  /** An atomic has no offset, and herd7 prints none for an `amo`. */
  address(kind?: "reserved" | "amo"): Source {
    const [, written = "0", base] = this.take(
      "an address, such as 0(x6),",
      new RegExp(`^(${NUMBER})?\\((.+)\\)$`, "i"),
    );
    const [offset, { name }] = [this.number(written), this.registerNamed(base)];
    if (kind && offset !== 0n) this.expected("an address without an offset");
    this.spelt.push(`${kind === "amo" ? "" : offset}(${name})`);
    const { get } = registerOf(name);
    return offset ? (path) => path.calculate("add", 64, get(path), constant(BigInt.asUintN(64, offset))) : get;
  }

  /** herd7 reads none in capitals. */
  protected override registerNamed(spelling: string): { name: string } {
    if (/^\w*[A-Z]/.test(spelling)) this.printable = false;
    return super.registerNamed(spelling);
  }
}
