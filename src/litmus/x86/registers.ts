import type { Architecture } from "../test.js";

/** Each register's names at 64, 32, 16 and 8 bits, in the order in which herd7 lists registers. */
const FAMILIES: readonly (readonly string[])[] = [
  ...["a", "b", "c", "d"].map((r) => [`r${r}x`, `e${r}x`, `${r}x`, `${r}l`]),
  ...["si", "di", "bp", "sp"].map((r) => [`r${r}`, `e${r}`, r, `${r}l`]),
  ...[8, 9, 10, 11, 12, 13, 14, 15].map((n) => [`r${n}`, `r${n}d`, `r${n}w`, `r${n}b`]),
];
const WIDTHS = [64, 32, 16, 8];

export const GENERAL_REGISTERS: Readonly<Record<Architecture, readonly string[]>> = {
  X86: FAMILIES.slice(0, 8).map((names) => names[1].toUpperCase()),
  X86_64: FAMILIES.map(([name]) => name),
};

/** The initial state and the condition may name these, but no instruction changes them. */
export const PASSIVE_REGISTERS: readonly string[] = ["rip", "cs"];

type Register = { readonly name: string; readonly bits: number };

const BY_SPELLING: Readonly<Record<Architecture, ReadonlyMap<string, Register>>> = {
  X86: new Map(GENERAL_REGISTERS.X86.map((name) => [name.toLowerCase(), { name, bits: 32 }])),
  X86_64: new Map(FAMILIES.flatMap((names) => names.map((part, i) => [part, { name: names[0], bits: WIDTHS[i] }]))),
};

export function findRegister(architecture: Architecture, spelling: string): Register | undefined {
  return BY_SPELLING[architecture].get(spelling.toLowerCase());
}

/** How the code spells this much of a register. */
export function spellRegister(architecture: Architecture, name: string, bits: number): string {
  return architecture === "X86" ? name : `%${FAMILIES.find(([widest]) => widest === name)![WIDTHS.indexOf(bits)]}`;
}
