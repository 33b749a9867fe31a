// A litmus test as it was written, with both syntaxes brought to one form.

import { error, InputError } from "../model/diagnostic.js";
import type { Position, Source } from "../model/source.js";

export type Architecture = "X86" | "X86_64";

export interface LitmusTest {
  readonly source: Source;
  readonly architecture: Architecture;
  readonly name: string;
  readonly declarations: readonly Declaration[];
  readonly threads: readonly Thread[];
  /** The row that names the threads. */
  readonly heading: Row;
  readonly rows: readonly Row[];
  /** Shown in each final state, besides what the condition names. */
  readonly locations: readonly Location[];
  readonly filter?: Proposition;
  readonly condition: Condition;
}

/** A register goes by the name of its widest form. */
export type Location = { readonly name: string; readonly position: Position } & (
  { readonly kind: "register"; readonly thread: number } | { readonly kind: "cell"; readonly element?: number }
);

export type Constant = { readonly position: Position } & (
  { readonly kind: "number"; readonly value: bigint } | { readonly kind: "address"; readonly name: string }
);

export interface Declaration {
  /** The `element` of a cell is here the length of an array. */
  readonly location: Location;
  readonly type?: { readonly bits: number; readonly unsigned: boolean };
  readonly values: readonly Constant[];
}

export interface RegisterOperand {
  readonly kind: "register";
  readonly name: string;
  /** A symbolic register has no width of its own. */
  readonly bits?: number;
  readonly position: Position;
}

export interface MemoryOperand {
  readonly kind: "memory";
  readonly base: RegisterOperand | { readonly kind: "cell"; readonly name: string };
  readonly index?: RegisterOperand;
  readonly scale: number;
  readonly displacement: number;
  readonly position: Position;
}

export type Operand = Constant | RegisterOperand | MemoryOperand;

export type Calculation = "add" | "sub" | "and" | "or" | "xor" | "shl" | "inc" | "dec" | "cmp" | "test";
export type Operation = Calculation | "mov" | "cmov" | "set" | "xchg" | "xadd" | "cmpxchg" | "jump" | Inert;
/** These change no register and no cell. */
export type Inert = "mfence" | "sfence" | "nop";

/** What a conditional instruction asks of the flags. */
export interface FlagTest {
  readonly holds: "zero" | "sign" | "carry" | "zero-or-sign" | "zero-or-carry";
  readonly negated: boolean;
}

export interface Instruction {
  readonly operation: Operation;
  readonly locked: boolean;
  readonly bits: number;
  /** The destination comes first. */
  readonly operands: readonly Operand[];
  readonly when?: FlagTest;
  /** The index of the instruction that a jump leads to, which is past the last for the end of the thread. */
  readonly target?: number;
  readonly row: number;
  /** Where the labels in its cell start, if there are any. */
  readonly labelled?: number;
  readonly position: Position;
}

export type Thread = readonly Instruction[];

/** The offsets of a row's first token, and of the `|` or `;` after each of its cells. */
export interface Row {
  readonly start: number;
  readonly ends: readonly number[];
}

export type Proposition =
  | { readonly kind: "constant"; readonly value: boolean }
  | { readonly kind: "equal"; readonly left: Location; readonly right: Location | Constant }
  | { readonly kind: "not" | "and" | "or" | "implies"; readonly operands: readonly Proposition[] };

export interface Condition {
  readonly quantifier: "exists" | "~exists" | "forall";
  readonly proposition: Proposition;
  readonly position?: Position;
}

export function isConstant(term: Operand | Location): term is Constant {
  return term.kind === "number" || term.kind === "address";
}

export function refuse(...diagnostic: Parameters<typeof error>): never {
  throw new InputError(error(...diagnostic));
}
