// An x86 instruction, with both syntaxes brought to one form.

import type { Position } from "../../model/source.js";
import type { FlagTest } from "../paths/flags.js";
import type { Constant, LitmusTest, Statement } from "../test.js";

export type Syntax = "X86" | "X86_64";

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
export type Operation = Calculation | "mov" | "cmov" | "set" | "xchg" | "xadd" | "cmpxchg" | "jump" | Inert | Wide;
/** These change no register and no cell. */
export type Inert = "mfence" | "sfence" | "nop";

/** These need every bit of a value, or more than store buffers, so only paths carry them out. */
export const WIDE = ["neg", "not", "shr", "sar", "bt", "bts", "btr", "btc", "lea", "movzx", "movsx", "movnti"] as const;
export type Wide = (typeof WIDE)[number];

export interface Instruction extends Statement {
  readonly operation: Operation;
  readonly locked: boolean;
  readonly bits: number;
  /** Of the source of `movzx` or `movsx`. */
  readonly sourceBits?: number;
  /** Neither a suffix nor a register says how wide its memory operand is. */
  readonly unsized?: boolean;
  /** The destination comes first. */
  readonly operands: readonly Operand[];
  readonly when?: FlagTest;
  /** Of a fence that was written as a locked operation on the stack: the registers and flags that it leaves unknown. */
  readonly spoils?: readonly string[];
}

export type Thread = readonly Instruction[];
export type X86Test = LitmusTest<Instruction> & { readonly architecture: Syntax };

export function isX86(test: LitmusTest): test is X86Test {
  return test.architecture === "X86" || test.architecture === "X86_64";
}
