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

export const RISCV: Architecture<Instruction> = {
  addressBits: 64,
  registers: REGISTERS,
  read(reader, tree, labels) {
    const operands = new RiscOperands(reader, tree, labels);
    return operands.decode(operands.mnemonic.toLowerCase(), FORMS, REFUSED);
  },
  execute: (path, instruction, toNext) => instruction.run(path, toNext),
  models: { sc: SEQUENTIAL, ztso: ZTSO, rvwmo: RVWMO },
  memory: "rvwmo",
  remedies: REMEDIES,
  using: "fence",
};
