import { flatMap } from "../../model/lists.js";
import type { FlagTest } from "../paths/flags.js";
import type { Instruction, Operation } from "./instruction.js";

export interface Mnemonic {
  readonly operation: Operation;
  /** The operands that it takes, destination first: `r`egister, `m`emory or `i`mmediate. */
  readonly forms: readonly string[];
  readonly when?: FlagTest;
  readonly sourceBits?: number;
}

const BINARY = ["rr", "rm", "ri", "mr", "mi"];
const UNARY = ["r", "m"];
const SHIFT = ["ri", "mi", "rr", "mr", "r", "m"];
const BIT = ["ri", "mi", "rr", "mr"];
const EXTENSION = ["rr", "rm"];

const PLAIN: Readonly<Partial<Record<Operation, readonly string[]>>> = {
  ...{ mov: BINARY, add: BINARY, sub: BINARY, and: BINARY, or: BINARY, xor: BINARY, cmp: BINARY, test: BINARY },
  ...{ shl: SHIFT, shr: SHIFT, sar: SHIFT, bt: BIT, bts: BIT, btr: BIT, btc: BIT, neg: UNARY, not: UNARY },
  ...{ inc: UNARY, dec: UNARY, xchg: ["rr", "mr"], xadd: ["mr"], cmpxchg: ["mr"] },
  ...{ lea: ["rm"], movzx: EXTENSION, movsx: EXTENSION, movnti: ["mr"], mfence: [""], sfence: [""] },
};

/** The condition codes that ask for each test, and then those that ask for its opposite. */
const CONDITION_CODES: Readonly<Record<FlagTest["holds"], readonly [string, string]>> = {
  zero: ["e z", "ne nz"],
  sign: ["s", "ns"],
  overflow: ["o", "no"],
  less: ["l lt nge", "ge nl"],
  carry: ["c b nae", "nc nb ae"],
  "zero-or-less": ["le ng", "g gt nle"],
  "zero-or-carry": ["be na", "a nbe"],
};

type Entry = [string, Mnemonic];

function conditional(holds: FlagTest["holds"], negated: boolean, code: string): Entry[] {
  const when = { holds, negated };
  return [
    [`j${code}`, { operation: "jump", forms: [], when }],
    [`cmov${code}`, { operation: "cmov", forms: ["rr", "rm"], when }],
    [`set${code}`, { operation: "set", forms: UNARY, when }],
  ];
}

export const SUFFIX_BITS: ReadonlyMap<string, number> = new Map(Object.entries({ b: 8, w: 16, l: 32, q: 64 }));

/** The GNU assembler puts the width of the source into the mnemonic, as in `movzbl`. */
function extension(name: string, suffix: string): Entry {
  const operation = name.startsWith("movz") ? "movzx" : "movsx";
  return [name, { operation, forms: EXTENSION, sourceBits: SUFFIX_BITS.get(suffix) }];
}

export const MNEMONICS: ReadonlyMap<string, Mnemonic> = new Map([
  ...Object.entries(PLAIN).map(([name, forms]): Entry => [name, { operation: name as Operation, forms }]),
  ["sal", { operation: "shl", forms: SHIFT }],
  ["movabs", { operation: "mov", forms: ["ri"] }],
  ...["movzb", "movzw", "movsb", "movsw", "movsl"].map((name) => extension(name, name[4])),
  extension("movsxd", "l"),
  ...["jmp", "ret"].map((name): Entry => [name, { operation: "jump", forms: [] }]),
  ...["nop", "lfence", "pause", "endbr64", "clflush"].map((name): Entry => [name, { operation: "nop", forms: [] }]),
  ...Object.entries(CONDITION_CODES).flatMap(([holds, sides]) =>
    sides.flatMap((codes, side) =>
      codes.split(" ").flatMap((code) => conditional(holds as FlagTest["holds"], side === 1, code)),
    ),
  ),
]);

export const SHIFTS: readonly Operation[] = ["shl", "shr", "sar"];

const LOCKABLE: readonly Operation[] = [
  ...(["add", "sub", "and", "or", "xor", "inc", "dec", "neg", "not"] as const),
  ...(["bts", "btr", "btc", "xchg", "xadd", "cmpxchg"] as const),
];

export function isLockable(operation: Operation): boolean {
  return LOCKABLE.includes(operation);
}

/** Whether it both reads and writes its destination. */
export function modifies(operation: Operation): boolean {
  return isLockable(operation) || SHIFTS.includes(operation);
}

/** The registers that an instruction may write, and for simplicity the first operand of a comparison. */
export function changedRegisters({ operation, operands }: Instruction, accumulator: string): string[] {
  if (operation === "cmpxchg") return [accumulator];
  const written = operation === "xchg" || operation === "xadd" ? operands : operands.slice(0, 1);
  return flatMap(written, (operand) => (operand.kind === "register" ? [operand.name] : []));
}
