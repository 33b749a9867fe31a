// AArch64's registers, and the operands that are made of them.

import { Operands } from "../operands.js";
import { type Path, ZERO } from "../paths/path.js";
import { constant, type Term } from "../paths/terms.js";
import { fits, type Operator } from "../paths/values.js";
import type { RegisterFile } from "../reader.js";

const NAMES = Array.from({ length: 31 }, (_, number) => `X${number}`);

export const REGISTERS: RegisterFile = {
  names: NAMES,
  find(spelling) {
    const [, width, number] = /^([WX])(\d+|ZR)$/.exec(spelling.toUpperCase()) ?? [];
    return number === "ZR" || NAMES[Number(number)] === `X${number}`
      ? { name: `X${number}`, bits: width === "W" ? 32 : 64 }
      : undefined;
  },
};

export type Source = (path: Path) => Term;

export interface Register {
  readonly name: string;
  readonly bits: number;
  readonly zero: boolean;
  readonly get: Source;
  set(path: Path, term: Term): void;
}

export interface Address {
  /** It is a base register and no more, which is all that an acquire or a release takes. */
  readonly plain: boolean;
  readonly get: Source;
  /** Moves the base register on, if the form does that. */
  advance(path: Path): void;
}

export function registerOf(name: string, bits: number): Register {
  const zero = name === "XZR";
  return {
    name,
    bits,
    zero,
    get: (path) => (zero ? ZERO : path.get(name, bits)),
    set: (path, term) => void (zero || path.set(name, term, bits)),
  };
}

const NUMBER = /#?(-?(?:0x[\da-f]+|\d+))/.source;
const IMMEDIATE = new RegExp(`^${NUMBER}$`, "i");
const MODIFIER = new RegExp(`^(LSL|LSR|ASR|[SU]XT[BHWX])(?:${NUMBER})?$`, "i");
const SHIFTS: Readonly<Record<string, Operator>> = { LSR: "shr", ASR: "sar" };
export const SIZES: Readonly<Record<string, number>> = { B: 8, H: 16, W: 32, X: 64 };

export class ArmOperands extends Operands {
  /** `bits` is the width that it must have. */
  register(bits?: number): Register {
    const register = this.named(this.take("a register")[0], bits);
    this.spelt.push(spell(register));
    return register;
  }

  immediate(bits: number): bigint {
    const value = this.number(this.take("a number", IMMEDIATE)[1]);
    if (!fits(value, bits)) this.refuse("too-wide", `this number does not fit ${bits} bits`);
    this.spelt.push(`#${value}`);
    return BigInt.asUintN(bits, value);
  }

  /** A number or a register, which may be shifted or extended. `register` is set if it is that and no more. */
  flexible(bits: number): { get: Source; register?: string } {
    const value = IMMEDIATE.test(this.peek() ?? "") ? constant(this.immediate(bits)) : undefined;
    const register = value ? undefined : this.register();
    const get = register?.get ?? ((): Term => value!);
    const modifier = MODIFIER.exec(this.peek() ?? "");
    if (register && register.bits !== bits && !/^.XT/i.test(modifier?.[1] ?? "")) this.expected(`${bits} bits`);
    if (!modifier) return { get, register: register?.name };
    this.take("a shift");
    const [kind, amount] = [modifier[1].toUpperCase(), modifier[2] && this.number(modifier[2])];
    if (amount === 0n) this.printable = false;
    this.spelt.push(amount ? `${kind} #${amount}` : kind);
    return { get: this.modified(get, bits, kind, amount || 0n) };
  }

  address(): Address {
    const [, inside, early] = this.take("an address in brackets", /^\[(.+)\](!?)$/);
    const [first, second, third] = inside.split(",");
    const base = this.named(first, 64);
    const [offset, spelling] = second === undefined ? [] : this.offset(second, third);
    this.spelt.push(`[${spell(base)}${early || spelling !== "#0" ? (spelling ? `,${spelling}` : "") : ""}]${early}`);
    const late = !offset && IMMEDIATE.test(this.peek() ?? "") ? constant(this.immediate(64)) : undefined;
    if (late) this.spelt.push(this.spelt.splice(-2).join(""));
    if (early && !IMMEDIATE.test(second ?? "")) this.expected("a base and a number");
    const sum = (path: Path, step?: Term): Term =>
      step ? path.calculate("add", 64, base.get(path), step) : base.get(path);
    return {
      plain: !late && !early && (!offset || spelling === "#0"),
      get: (path) => sum(path, offset?.(path)),
      advance: (path) => void ((late || early) && base.set(path, sum(path, late ?? offset!(path)))),
    };
  }

  plainAddress(): Source {
    if (this.peek()?.includes(",")) this.printable = false;
    const { plain, get } = this.address();
    return plain ? get : this.expected("a base register alone, as in [X1],");
  }

  private offset(text: string, modifier?: string): [Source, string] {
    const [, number] = IMMEDIATE.exec(text) ?? [];
    if (number && !modifier) {
      const value = this.number(number);
      return [() => constant(BigInt.asUintN(64, value)), `#${value}`];
    }
    const index = this.named(text);
    const [, written, shift = "0"] = MODIFIER.exec(modifier ?? "LSL") ?? this.expected("LSL, UXTW, SXTW or SXTX");
    const [kind, amount] = [written.toUpperCase(), this.number(shift)];
    if (!(index.bits === 32 ? /^.XTW$/ : /^LSL|SXTX$/).test(kind))
      this.expected("Xn with LSL, or Wn with SXTW or UXTW");
    const suffix = amount ? `,${kind} #${amount}` : kind === "LSL" ? "" : `,${kind}`;
    return [this.modified(index.get, 64, kind, amount), spell(index) + suffix];
  }

  private modified(get: Source, bits: number, kind: string, amount: bigint): Source {
    if (amount < 0 || amount >= bits) this.expected(`a shift by 0 to ${bits - 1}`);
    const from = kind.includes("XT") ? Math.min(bits, SIZES[kind[3]]) : bits;
    return (path) => {
      const part = path.slice(get(path), 0, from);
      const extended = kind.startsWith("SXT") ? path.extend(part, from, bits) : part;
      return amount ? path.calculate(SHIFTS[kind] ?? "shl", bits, extended, constant(amount)) : extended;
    };
  }

  private named(spelling: string, wanted?: number): Register {
    const { name, bits = wanted ?? 64 } = this.registerNamed(spelling);
    if (wanted && bits !== wanted) this.expected(`a register of ${wanted} bits`);
    if (name.startsWith("%")) this.printable = false;
    return registerOf(name, bits);
  }
}

function spell({ name, bits }: Register): string {
  return bits === 32 ? name.replace("X", "W") : name;
}
