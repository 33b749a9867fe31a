// A litmus test as it was written, on any architecture.

import { error, InputError } from "../model/diagnostic.js";
import type { Position, Source } from "../model/source.js";
import type { RemedyName } from "../results/litmus.js";
import type { Ordering } from "./paths/access.js";

export type ArchitectureName = "X86" | "X86_64" | "AArch64" | "RISCV";

export interface LitmusTest<Instruction extends Statement = Statement> {
  readonly source: Source;
  readonly architecture: ArchitectureName;
  readonly name: string;
  /** The `Key=value` lines of the header, with their keys in lower case. */
  readonly metadata: ReadonlyMap<string, string>;
  readonly declarations: readonly Declaration[];
  readonly threads: readonly (readonly Instruction[])[];
  /** For each thread, the index of the instruction that each label stands before. */
  readonly labels: readonly ReadonlyMap<string, number>[];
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
  /** As herd7 prints it before the location, such as `int *`. */
  readonly typeName?: string;
  readonly values: readonly Constant[];
}

/** What the instructions of every architecture have. */
export interface Statement {
  readonly row: number;
  /** Where the labels in its cell start, if there are any. */
  readonly labelled?: number;
  readonly position: Position;
  /** The index of the instruction that a jump leads to, which is past the last for the end of the thread. */
  readonly target?: number;
  readonly label?: string;
  readonly ordering: Ordering;
  /** The remedies that it is or has, and its mnemonic without them. A barrier has none. */
  readonly stripped?: { readonly remedies: readonly RemedyName[]; readonly mnemonic?: string };
  /** As herd7 prints it, up to its label. Absent if herd7 lacks it. */
  readonly spelling?: string;
}

export type Unplaced<Instruction extends Statement> = Omit<Instruction, "row" | "labelled">;

/** The offsets of a row's first token, and of the `|` or `;` after each of its cells. */
export interface Row {
  readonly start: number;
  readonly ends: readonly number[];
}

export type Proposition =
  | { readonly kind: "constant"; readonly value: boolean }
  | { readonly kind: "equal"; readonly left: Location; readonly right: Location | Constant }
  /** Compares a whole array. */
  | { readonly kind: "elements"; readonly left: Location; readonly values: readonly Constant[] }
  | { readonly kind: "not" | "and" | "or" | "implies"; readonly operands: readonly Proposition[] };

export interface Condition {
  readonly quantifier: "exists" | "~exists" | "forall";
  readonly proposition: Proposition;
  readonly position?: Position;
}

export function isConstant(term: { readonly kind: string }): term is Constant {
  return term.kind === "number" || term.kind === "address";
}

export function refuse(...diagnostic: Parameters<typeof error>): never {
  throw new InputError(error(...diagnostic));
}
