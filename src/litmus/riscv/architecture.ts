import type { Architecture } from "../architecture.js";
import type { Instruction } from "../operands.js";
import { SEQUENTIAL } from "../paths/rules.js";
import { FORMS } from "./instructions.js";
import { REGISTERS, RiscOperands } from "./operands.js";
import { REMEDIES } from "./remedies.js";
import { RVWMO, ZTSO } from "./rules.js";

const REFUSED = [
  [/^(?:csr|[sh]fence\.|sinval|cbo\.|ecall|ebreak|[ms]ret|wfi)/, "unsupported", "the system instruction"],
] as const;

/** herd7 reads nothing in capitals, and refuses these. */
const NOT_IN_HERD = /^(?:(?!NOP|MV).*[A-Z].*|mulw?|sra.*|srl|srli?w|slti?u|amom(?:ax|in)u.*|b(?:lt|ge)u)$/;

export const RISCV: Architecture<Instruction> = {
  addressBits: 64,
  registers: REGISTERS,
  read(reader, tree, labels) {
    const operands = new RiscOperands(reader, tree, labels);
    operands.printable = !NOT_IN_HERD.test(operands.mnemonic);
    return operands.decode(operands.mnemonic.toLowerCase(), FORMS, REFUSED);
  },
  execute: (path, instruction, toNext) => instruction.run(path, toNext),
  models: { sc: SEQUENTIAL, ztso: ZTSO, rvwmo: RVWMO },
  memory: "rvwmo",
  remedies: REMEDIES,
  using: "fence",
};
