import type { FlagTest, Operation } from "../test.js";

export interface Mnemonic {
  readonly operation: Operation;
  /** The operands that it takes, destination first: `r`egister, `m`emory or `i`mmediate. */
  readonly forms: readonly string[];
  readonly when?: FlagTest;
}

const BINARY = ["rr", "rm", "ri", "mr", "mi"];
const UNARY = ["r", "m"];

const PLAIN: Readonly<Partial<Record<Operation, readonly string[]>>> = {
  ...{ mov: BINARY, add: BINARY, sub: BINARY, and: BINARY, or: BINARY, xor: BINARY, cmp: BINARY, test: BINARY },
  ...{ shl: ["ri", "mi"], inc: UNARY, dec: UNARY, xchg: ["rr", "mr"], xadd: ["mr"], cmpxchg: ["mr"] },
  ...{ mfence: [""], sfence: [""] },
};

/** The condition codes that ask for each test, and then those that ask for its opposite. No value here overflows. */
const CONDITION_CODES: Readonly<Record<FlagTest["holds"], readonly [string, string]>> = {
  zero: ["e z", "ne nz"],
  sign: ["s l lt nge", "ns ge nl"],
  carry: ["c b nae", "nc nb ae"],
  "zero-or-sign": ["le ng", "g gt nle"],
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

export const MNEMONICS: ReadonlyMap<string, Mnemonic> = new Map([
  ...Object.entries(PLAIN).map(([name, forms]): Entry => [name, { operation: name as Operation, forms }]),
  ...["jmp", "ret"].map((name): Entry => [name, { operation: "jump", forms: [] }]),
  ...["nop", "lfence", "pause", "endbr64", "clflush"].map((name): Entry => [name, { operation: "nop", forms: [] }]),
  ...Object.entries(CONDITION_CODES).flatMap(([holds, sides]) =>
    sides.flatMap((codes, side) =>
      codes.split(" ").flatMap((code) => conditional(holds as FlagTest["holds"], side === 1, code)),
    ),
  ),
]);

export const SUFFIX_BITS: ReadonlyMap<string, number> = new Map(Object.entries({ b: 8, w: 16, l: 32, q: 64 }));

/** Whether it both reads and writes its destination, so that it can be locked. */
export function modifies(operation: Operation): boolean {
  return ["add", "sub", "and", "or", "xor", "shl", "inc", "dec", "xchg", "xadd", "cmpxchg"].includes(operation);
}
