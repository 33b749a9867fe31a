import type { RegisterFile } from "../reader.js";
import type { Syntax } from "./instruction.js";

/** Each register's names at 64, 32, 16 and 8 bits, in the order in which herd7 lists registers. */
const FAMILIES: readonly (readonly string[])[] = [
  ...["a", "b", "c", "d"].map((r) => [`r${r}x`, `e${r}x`, `${r}x`, `${r}l`]),
  ...["si", "di", "bp", "sp"].map((r) => [`r${r}`, `e${r}`, r, `${r}l`]),
  ...[8, 9, 10, 11, 12, 13, 14, 15].map((n) => [`r${n}`, `r${n}d`, `r${n}w`, `r${n}b`]),
];
const WIDTHS = [64, 32, 16, 8];

function fileOf(
  families: typeof FAMILIES,
  nameOf: (family: readonly string[]) => string,
  widest: number,
): RegisterFile {
  const parts = families.flatMap((family) =>
    family.map((part, i) => [part, { name: nameOf(family), bits: WIDTHS[i] }] as const),
  );
  const bySpelling = new Map(parts.filter(([, { bits }]) => bits <= widest));
  return { names: families.map(nameOf), find: (spelling) => bySpelling.get(spelling.toLowerCase()) };
}

export const REGISTERS: Readonly<Record<Syntax, RegisterFile>> = {
  X86: fileOf(FAMILIES.slice(0, 8), (family) => family[1].toUpperCase(), 32),
  X86_64: { ...fileOf(FAMILIES, ([name]) => name, 64), passive: ["rip", "cs"] },
};

export const accumulatorOf = (syntax: Syntax): string => REGISTERS[syntax].names[0];
export const stackPointerOf = (syntax: Syntax): string => REGISTERS[syntax].names[7];

/** How the code spells this much of a register. */
export function spellRegister(syntax: Syntax, name: string, bits: number): string {
  const part = FAMILIES[REGISTERS[syntax].names.indexOf(name)][WIDTHS.indexOf(bits)];
  return syntax === "X86" ? part.toUpperCase() : `%${part}`;
}
