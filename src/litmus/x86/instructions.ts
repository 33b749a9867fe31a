// Reads one instruction, in either syntax.

import type { Token } from "antlr4ng";
import type { InstructionContext, OperandContext, RegisterContext } from "../../generated/LitmusParser.js";
import { phraseAt } from "../../model/source.js";
import { didYouMean } from "../../syntax/suggest.js";
import { type Labels, nameOf, type Reader, readNumber, targetOf, unknownRegister } from "../reader.js";
import { refuse, type Unplaced } from "../test.js";
import type { Instruction, MemoryOperand, Operand, RegisterOperand } from "./instruction.js";
import { isLockable, type Mnemonic, MNEMONICS, SHIFTS, SUFFIX_BITS } from "./mnemonics.js";
import { orderingOf } from "./rules.js";
import { spellingOf } from "./spelling.js";

export function readInstruction(reader: Reader, tree: InstructionContext, labels: Labels): Unplaced<Instruction> {
  const token = tree._mnemonic!;
  const position = reader.at(tree);
  const { mnemonic, suffix } = readMnemonic(reader, token);
  const { operation, when } = mnemonic;
  const written = mnemonic.forms.length > 0 ? tree.operand().map((operand) => readOperand(reader, operand)) : [];
  const operands = mnemonic.forms.length > 0 ? arrange(reader, tree, mnemonic, written) : [];
  if (SHIFTS.includes(operation)) operands[1] ??= { kind: "number", value: 1n, position };
  const inMemory = operands[0]?.kind === "memory";
  const prefixed = tree.LOCK() !== null;
  if (prefixed && !(inMemory && isLockable(operation))) {
    refuse("bad-lock", `this ${token.text} cannot be locked`, position, "LOCK goes with a read-modify-write of memory");
  }
  const { bits, sourceBits, unsized } = widthsOf(reader, mnemonic, operands, suffix);
  const { target, label }: Jump = operation === "jump" ? readTarget(reader, tree, labels) : {};
  const locked = prefixed || (inMemory && operation === "xchg");
  const { ordering, stripped } = orderingOf(operation, locked);
  const spelling = spellingOf(reader.architecture, token.text!, prefixed, written);
  return {
    operation,
    locked,
    bits,
    sourceBits,
    unsized,
    operands,
    when,
    target,
    label,
    ordering,
    stripped,
    spelling,
    position,
  };
}

function widthOf(operand?: Operand): number | undefined {
  return operand?.kind === "register" ? operand.bits : undefined;
}

function widthsOf(
  { architecture }: Reader,
  { operation, sourceBits }: Mnemonic,
  operands: readonly Operand[],
  suffix?: number,
): Pick<Instruction, "bits" | "sourceBits" | "unsized"> {
  const demand = (operand: Operand | undefined, bits: number): void => {
    if ((widthOf(operand) ?? bits) === bits) return;
    refuse("mixed-size", `${phraseAt(operand!.position)} is not ${bits} bits wide`, operand!.position);
  };
  const extending = operation === "movzx" || operation === "movsx";
  const alike = extending || SHIFTS.includes(operation) ? operands.slice(0, 1) : operands;
  // The suffix of `movzx` itself is that of its source.
  const own = extending && !sourceBits ? undefined : suffix;
  const given =
    own ?? alike.map(widthOf).find(Boolean) ?? (operation === "set" && architecture === "X86_64" ? 8 : undefined);
  const bits = given ?? 32;
  for (const operand of alike) demand(operand, bits);
  if (!extending) return { bits, unsized: !given };
  const from = sourceBits ?? suffix ?? widthOf(operands[1]);
  if (from) demand(operands[1], from);
  return { bits, sourceBits: from, unsized: !from };
}

function readMnemonic({ at }: Reader, token: Token): { mnemonic: Mnemonic; suffix?: number } {
  const spelling = token.text!.toLowerCase();
  const whole = MNEMONICS.get(spelling);
  if (whole) return { mnemonic: whole };
  const [stem, suffix] = [MNEMONICS.get(spelling.slice(0, -1)), SUFFIX_BITS.get(spelling.at(-1)!)];
  if (stem && suffix && !(stem.operation === "jump" && stem.when)) return { mnemonic: stem, suffix };
  const hint = didYouMean(spelling, MNEMONICS.keys());
  refuse("unknown-instruction", `the instruction ${token.text} is not supported`, at(token), hint);
}

type Jump = Pick<Instruction, "target" | "label">;

function readTarget(reader: Reader, tree: InstructionContext, labels: Labels): Jump {
  const operands = tree.operand();
  const returns = /^ret/i.test(tree._mnemonic!.text!);
  if (operands.length !== (returns ? 0 : 1)) {
    refuse("bad-operands", returns ? "ret takes no operand" : "a jump takes one label", reader.at(tree));
  }
  if (returns) return { target: labels.end };
  const label = operands[0].getText();
  return { label, target: targetOf(labels, label, reader.at(operands[0])) };
}

const KIND_NAMES: Readonly<Record<string, string>> = { r: "register", m: "memory", i: "immediate" };

/** Puts the destination first. */
function arrange(
  reader: Reader,
  tree: InstructionContext,
  { operation, forms }: Mnemonic,
  written: readonly Operand[],
): Operand[] {
  const sourceFirst = reader.architecture === "X86_64";
  const operands = sourceFirst ? written.toReversed() : [...written];
  // herd7 and the GNU assembler disagree on the order for cmpxchg, and only one reading makes sense.
  if ((operation === "xchg" || operation === "cmpxchg") && operands[1]?.kind === "memory") operands.reverse();
  const form = operands.map(({ kind }) => (kind === "register" || kind === "memory" ? kind[0] : "i")).join("");
  if (forms.includes(form)) return operands;
  const spell = (one: string): string =>
    (sourceFirst ? [...one].reverse() : [...one]).map((kind) => KIND_NAMES[kind]).join(",") || "no operand";
  const hint = `in ${reader.architecture} tests it takes: ${forms.map(spell).join("; ")}`;
  refuse("bad-operands", `${tree._mnemonic!.text} does not take these operands`, reader.at(tree), hint);
}

function readOperand(reader: Reader, tree: OperandContext): Operand {
  if (tree.stop!.text === "!" || (tree.NUMBER() && tree.getText().includes("#")) || tree.address()?.parts().offset()) {
    refuse("syntax", "this is no operand of x86", reader.at(tree), "a comment is written (* like this *)");
  }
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

function bareRegister({ architecture, registers, at }: Reader, token: Token): RegisterOperand | undefined {
  const register = architecture === "X86" ? registers.find(token.text!) : undefined;
  return register && { kind: "register", ...register, position: at(token) };
}

function readRegister(reader: Reader, tree: RegisterContext): RegisterOperand {
  const token = tree.NAME().symbol;
  const position = reader.at(tree);
  const register = reader.registers.find(token.text!);
  if (register && reader.architecture === "X86") {
    refuse("bad-operands", "an X86 test writes registers without %", position, "this is the syntax of X86_64 tests");
  }
  if (register) return { kind: "register", name: register.name, bits: register.bits, position };
  const name = `%${token.text}`;
  return reader.symbolic.has(name)
    ? { kind: "register", name, position }
    : unknownRegister(reader, token.text!, reader.at(token));
}

function readMemory(reader: Reader, tree: OperandContext): MemoryOperand {
  const parts = tree.address()!.parts();
  const position = reader.at(tree);
  const [symbol, name] = [tree.name(), parts.name()];
  const relative = symbol && parts.getText().toLowerCase() === "%rip";
  if (tree.register() || (symbol && !relative))
    refuse("unsupported", "this form of address is not supported", position);
  const cell = symbol ?? name;
  // In brackets, the name of a part of a register is that of a cell.
  const bare = cell && bareRegister(reader, cell.start!);
  const base = cell
    ? bare?.bits === 32
      ? bare
      : ({ kind: "cell", name: nameOf(cell) } as const)
    : readRegister(reader, parts.register(0)!);
  const index = parts._index && readRegister(reader, parts._index);
  const [scale = 1, displacement = 0] = [parts.NUMBER(), tree.NUMBER()].map((number) =>
    number ? Number(readNumber(reader, number.symbol).value) : undefined,
  );
  if (![1, 2, 4, 8].includes(scale)) refuse("bad-operands", "the scale must be 1, 2, 4 or 8", position);
  if (Math.abs(displacement) >= 2 ** 31) refuse("too-wide", "the displacement does not fit 32 bits", position);
  if ([base, index].some((part) => part?.kind === "register" && (part.bits ?? 32) < 32)) {
    refuse("mixed-size", "an address needs registers of 32 or 64 bits", position);
  }
  return { kind: "memory", base, index, scale, displacement, position };
}
