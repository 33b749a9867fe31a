// What an instruction means in the light of the whole test: its width, and whether it is a fence in disguise.

import { phraseAt } from "../../model/source.js";
import { FLAGS } from "../paths/flags.js";
import { type Declaration, type LitmusTest, refuse } from "../test.js";
import type { Instruction, MemoryOperand, Operation, Syntax, Thread } from "./instruction.js";
import { changedRegisters } from "./mnemonics.js";
import { accumulatorOf, stackPointerOf } from "./registers.js";
import { orderingOf } from "./rules.js";

type Test = LitmusTest<Instruction>;

export function complete(syntax: Syntax, test: Test): Test {
  const threads = test.threads.map((code, thread) =>
    code.map((instruction, i) => {
      const operand = (instruction.locked || instruction.unsized) && memoryOperand(instruction);
      if (operand && instruction.locked && isOnStack(syntax, test, thread, operand)) return asFence(syntax, code, i);
      return operand && instruction.unsized ? sized(test, instruction, cellOf(test, thread, operand)) : instruction;
    }),
  );
  return { ...test, threads };
}

function memoryOperand({ operands }: Instruction): MemoryOperand | undefined {
  return operands.find((operand) => operand.kind === "memory");
}

function declarationsOf({ declarations }: Test, name: string, thread?: number): Declaration[] {
  return declarations.filter(
    ({ location }) => location.name === name && (location.kind === "cell" ? undefined : location.thread) === thread,
  );
}

/** A stack pointer that the test never sets points to memory that no other thread sees. */
function isOnStack(syntax: Syntax, test: Test, thread: number, { base, index }: MemoryOperand): boolean {
  const { kind, name } = base;
  if (kind !== "register" || name !== stackPointerOf(syntax) || index) return false;
  const moved = test.threads[thread].some((one) => changedRegisters(one, accumulatorOf(syntax)).includes(name));
  return !moved && declarationsOf(test, name, thread).every(({ values }) => values.length === 0);
}

function asFence(syntax: Syntax, code: Thread, index: number): Instruction {
  const instruction = code[index];
  const registers = changedRegisters(instruction, accumulatorOf(syntax));
  const keepsFlags = instruction.operation === "xchg" || instruction.operation === "not";
  const spoils = [...registers, ...(keepsFlags || !flagsMatter(code, index + 1) ? [] : FLAGS)];
  const { ordering, stripped } = orderingOf("mfence", false);
  const fence = {
    ...instruction,
    operation: "mfence",
    locked: false,
    operands: [],
    ordering,
    spelling: undefined,
  } as const;
  return spoils.length > 0 ? { ...fence, spoils } : { ...fence, stripped };
}

const SETTING_ALL_FLAGS: readonly Operation[] = [
  "add",
  "sub",
  "and",
  "or",
  "xor",
  "cmp",
  "test",
  "neg",
  "xadd",
  "cmpxchg",
];

/** Whether the flags may be tested before they are set again. */
function flagsMatter(code: Thread, from: number): boolean {
  const next = code
    .slice(from)
    .find(({ when, operation }) => when || operation === "jump" || SETTING_ALL_FLAGS.includes(operation));
  return !!next && !SETTING_ALL_FLAGS.includes(next.operation) && code.some(({ when }) => when);
}

/** The cell that is named, or that the base register starts at. */
function cellOf(test: Test, thread: number, { base }: MemoryOperand): string | undefined {
  if (base.kind === "cell") return base.name;
  const [value] = declarationsOf(test, base.name, thread).flatMap(({ values }) => values);
  return value?.kind === "address" ? value.name : undefined;
}

/** An instruction that does not give its width takes that of the cell's type, or else that of its other accesses. */
function sized(test: Test, instruction: Instruction, cell?: string): Instruction {
  const declared = declarationsOf(test, cell ?? "").find(({ type }) => type)?.type!.bits;
  const used = test.threads.flatMap((code, thread) =>
    code.flatMap((other) => {
      const operand = !other.unsized && other.operation !== "lea" && memoryOperand(other);
      return cell && operand && cellOf(test, thread, operand) === cell ? [other.sourceBits ?? other.bits] : [];
    }),
  );
  const { operation, position } = instruction;
  const extending = operation === "movzx" || operation === "movsx";
  const bits = declared ?? used[0] ?? (extending ? undefined : instruction.bits);
  if (!bits || (!declared && used.some((other) => other !== bits)) || (extending && bits >= instruction.bits)) {
    refuse("mixed-size", `the width of ${phraseAt(position)} is not known`, position, "give it a suffix: b, w, l or q");
  }
  return extending ? { ...instruction, sourceBits: bits } : { ...instruction, bits };
}
