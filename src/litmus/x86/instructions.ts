// Reads one instruction, in either syntax.

import type { Token } from "antlr4ng";
import type { InstructionContext, OperandContext, RegisterContext } from "../../generated/LitmusParser.js";
import { phraseAt } from "../../model/source.js";
import { didYouMean } from "../../syntax/suggest.js";
import { type Mnemonic, MNEMONICS, modifies, SUFFIX_BITS } from "./mnemonics.js";
import { nameOf, type Reader, readNumber, unknownRegister } from "../reader.js";
import { findRegister } from "./registers.js";
import { type Instruction, type MemoryOperand, type Operand, refuse, type RegisterOperand } from "../test.js";

/** Where the thread's labels lead. */
export interface Labels {
  readonly targets: ReadonlyMap<string, number>;
  readonly end: number;
}

export function readInstruction(
  reader: Reader,
  tree: InstructionContext,
  labels: Labels,
): Omit<Instruction, "row" | "labelled"> {
  const token = tree.NAME().symbol;
  const position = reader.at(tree);
  const { mnemonic, suffix } = readMnemonic(reader, token);
  const { operation, when } = mnemonic;
  const operands = mnemonic.forms.length > 0 ? readOperands(reader, tree, mnemonic) : [];
  const inMemory = operands[0]?.kind === "memory";
  const prefixed = tree.LOCK() !== null;
  if (prefixed && !(inMemory && modifies(operation) && operation !== "shl")) {
    refuse("bad-lock", `this ${token.text} cannot be locked`, position, "LOCK goes with a read-modify-write of memory");
  }
  const unsized = operation === "set" && reader.architecture === "X86_64" ? 8 : 32;
  const bits = suffix ?? operands.map(widthOf).find(Boolean) ?? unsized;
  const misfit = operands.find((operand) => (widthOf(operand) ?? bits) !== bits);
  if (misfit) refuse("mixed-size", `${phraseAt(misfit.position)} is not ${bits} bits wide`, misfit.position);
  const target = operation === "jump" ? readTarget(reader, tree, labels) : undefined;
  const locked = prefixed || (inMemory && operation === "xchg");
  return { operation, locked, bits, operands, when, target, position };
}

function widthOf(operand: Operand): number | undefined {
  return operand.kind === "register" ? operand.bits : undefined;
}

function readMnemonic({ architecture, at }: Reader, token: Token): { mnemonic: Mnemonic; suffix?: number } {
  const spelling = token.text!.toLowerCase();
  const whole = MNEMONICS.get(spelling);
  if (whole) return { mnemonic: whole };
  const [stem, suffix] = [MNEMONICS.get(spelling.slice(0, -1)), SUFFIX_BITS.get(spelling.at(-1)!)];
  if (stem && suffix && !(stem.operation === "jump" && stem.when) && architecture === "X86_64") {
    return { mnemonic: stem, suffix };
  }
  const hint = didYouMean(spelling, MNEMONICS.keys());
  refuse("unknown-instruction", `the instruction ${token.text} is not supported`, at(token), hint);
}

function readTarget(reader: Reader, tree: InstructionContext, { targets, end }: Labels): number {
  const operands = tree.operand();
  const returns = /^ret/i.test(tree.NAME().getText());
  if (operands.length !== (returns ? 0 : 1)) {
    refuse("bad-operands", returns ? "ret takes no operand" : "a jump takes one label", reader.at(tree));
  }
  if (returns) return end;
  const label = operands[0].getText();
  const hint = didYouMean(label, targets.keys());
  return targets.get(label) ?? refuse("no-label", `this thread has no label ${label}`, reader.at(operands[0]), hint);
}

const KIND_NAMES: Readonly<Record<string, string>> = { r: "register", m: "memory", i: "immediate" };

function readOperands(reader: Reader, tree: InstructionContext, { operation, forms }: Mnemonic): Operand[] {
  const sourceFirst = reader.architecture === "X86_64";
  const operands = tree.operand().map((operand) => readOperand(reader, operand));
  if (sourceFirst) operands.reverse();
  // herd7 and the GNU assembler disagree on the order for cmpxchg, and only one reading makes sense.
  if ((operation === "xchg" || operation === "cmpxchg") && operands[1]?.kind === "memory") operands.reverse();
  const form = operands.map(({ kind }) => (kind === "register" || kind === "memory" ? kind[0] : "i")).join("");
  if (forms.includes(form)) return operands;
  const spell = (one: string): string =>
    (sourceFirst ? [...one].reverse() : [...one]).map((kind) => KIND_NAMES[kind]).join(",") || "no operand";
  const hint = `in ${reader.architecture} tests it takes: ${forms.map(spell).join("; ")}`;
  refuse("bad-operands", `${tree.NAME().getText()} does not take these operands`, reader.at(tree), hint);
}

function readOperand(reader: Reader, tree: OperandContext): Operand {
  if (tree.address()) return readMemory(reader, tree);
  const [number, register, name] = [tree.NUMBER(), tree.register(), tree.name()];
  if (number) return readNumber(reader, number.symbol);
  if (register) return readRegister(reader, register);
  const position = reader.at(tree);
  if (tree.DOLLAR()) return { kind: "address", name: nameOf(name!), position };
  const found = bareRegister(reader, name!.start!);
  const hint = `write ${reader.architecture === "X86" ? "a cell as [x]" : "a register as %eax, and a cell as (x)"}`;
  return found ?? refuse("bad-operands", `${nameOf(name!)} is neither a register nor a cell`, position, hint);
}

function bareRegister({ architecture, at }: Reader, token: Token): RegisterOperand | undefined {
  const register = architecture === "X86" ? findRegister(architecture, token.text!) : undefined;
  return register && { kind: "register", ...register, position: at(token) };
}

function readRegister(reader: Reader, tree: RegisterContext): RegisterOperand {
  const token = tree.NAME().symbol;
  const position = reader.at(tree);
  const register = findRegister(reader.architecture, token.text!);
  if (register && reader.architecture === "X86") {
    refuse("bad-operands", "an X86 test writes registers without %", position, "this is the syntax of X86_64 tests");
  }
  if (register) return { kind: "register", ...register, position };
  const name = `%${token.text}`;
  return reader.symbolic.has(name) ? { kind: "register", name, position } : unknownRegister(reader, token);
}

function readMemory(reader: Reader, tree: OperandContext): MemoryOperand {
  const parts = tree.address()!.parts();
  const position = reader.at(tree);
  const [symbol, name] = [tree.name(), parts.name()];
  const relative = symbol && parts.getText().toLowerCase() === "%rip";
  if (tree.register() || (symbol && !relative))
    refuse("unsupported", "this form of address is not supported", position);
  const cell = symbol ?? name;
  const base = cell
    ? (bareRegister(reader, cell.start!) ?? ({ kind: "cell", name: nameOf(cell) } as const))
    : readRegister(reader, parts.register(0)!);
  const index = parts._index && readRegister(reader, parts._index);
  const [scale = 1, displacement = 0] = [parts.NUMBER(), tree.NUMBER()].map((number) =>
    number ? Number(readNumber(reader, number.symbol).value) : undefined,
  );
  if (![1, 2, 4, 8].includes(scale)) refuse("bad-operands", "the scale must be 1, 2, 4 or 8", position);
  if (Math.abs(displacement) >= 2 ** 15) refuse("too-wide", "the displacement does not fit 16 bits", position);
  if ([base, index].some((part) => part?.kind === "register" && (part.bits ?? 32) < 32)) {
    refuse("mixed-size", "an address needs registers of 32 or 64 bits", position);
  }
  return { kind: "memory", base, index, scale, displacement, position };
}
