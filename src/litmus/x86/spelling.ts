// How herd7 prints the x86 instructions that it can read.

import { textAt } from "../../model/source.js";
import type { ArchitectureName } from "../test.js";
import type { MemoryOperand, Operand } from "./instruction.js";

const INTEL = /^(?:MOV[BWLQ]?|ADD|XOR|OR|INC|DEC|CMP|XCHG|CMOVC|SETNB|JMP|JN?E|[LMS]FENCE)$/;
const LOCKABLE = /^(?:add|xor|inc|dec|xchg|cmpxchg)/i;
const ATT =
  /^(?:(?:mov|add|xor|or|inc|dec|cmp|xchg|cmpxchg|cmovc)[bwlq]?|and|shl|setnb|movnti[lq]?|jmp|jn?[es]|j[lg][et]|ret|[lms]fence)$/;

/** `operands` are in the order in which they were written. */
export function spellingOf(
  architecture: ArchitectureName,
  mnemonic: string,
  prefixed: boolean,
  operands: readonly Operand[],
): string | undefined {
  const intel = architecture === "X86";
  const stem = intel ? intelMnemonic(mnemonic.toUpperCase()) : attMnemonic(mnemonic.toLowerCase(), operands);
  const parts = operands.map(intel ? intelOperand : attOperand);
  if (prefixed && !LOCKABLE.test(mnemonic)) return undefined;
  if (stem === undefined || parts.includes(undefined)) return undefined;
  return `${!prefixed ? "" : intel ? "LOCK; " : "lock; "}${stem}${parts.length > 0 ? ` ${parts.join()}` : ""}`;
}

function intelMnemonic(mnemonic: string): string | undefined {
  return INTEL.test(mnemonic) ? mnemonic.replace(/^MOV.$/, "MOV").replace(/^(?:INC|DEC|CMP)$/, "$& ") : undefined;
}

function attMnemonic(mnemonic: string, operands: readonly Operand[]): string | undefined {
  if (/^(?:nop[lw]?|endbr64)$/.test(mnemonic)) return "NOP";
  if (mnemonic.startsWith("cmpxchg") && operands[0].kind !== "memory") return undefined;
  if (mnemonic.startsWith("cmovc") && operands[0].kind === "memory") return undefined;
  if (mnemonic === "shl" && operands.length < 2) return undefined;
  return ATT.test(mnemonic) ? mnemonic.replace(/^(j.)t$/, "$1") : undefined;
}

function immediate(operand: Operand): string | undefined {
  const decimal = operand.kind === "number" && /^-?\d{1,18}$/.test(textAt(operand.position));
  return decimal ? `$${operand.value}` : undefined;
}

function intelOperand(operand: Operand): string | undefined {
  if (operand.kind === "register")
    return (operand.bits ?? 32) === 32 && textAt(operand.position) === operand.name ? operand.name : undefined;
  if (operand.kind !== "memory") return immediate(operand);
  return operand.index || !textAt(operand.position).startsWith("[") ? undefined : `[${operand.base.name}]`;
}

function attOperand(operand: Operand): string | undefined {
  if (operand.kind === "register") return operand.bits ? textAt(operand.position).toLowerCase() : operand.name;
  return operand.kind === "memory" ? attAddress(operand) : immediate(operand);
}

function attAddress({ base, index, scale, displacement, position }: MemoryOperand): string | undefined {
  const text = textAt(position);
  if (base.kind === "cell") return index || !/^[([]/.test(text) ? undefined : `(${base.name})`;
  if (/^-?0x/i.test(text) || (index && text.split(",").length < 3)) return undefined;
  return `${displacement || ""}(${attOperand(base)}${index ? `, ${attOperand(index)},${scale}` : ""})`;
}
