import type { Architecture } from "../architecture.js";
import type { Instruction } from "../operands.js";
import { SEQUENTIAL } from "../paths/rules.js";
import { ACCESSES } from "./accesses.js";
import { CALCULATIONS } from "./calculations.js";
import { isEncodable } from "./encodings.js";
import { ArmOperands, REGISTERS } from "./operands.js";
import { REMEDIES } from "./remedies.js";
import { RULES } from "./rules.js";

const FORMS = [...ACCESSES, ...CALCULATIONS];

const REFUSED = [
  [/^(?:LD(?:A?X|N|IAP)?P(?:SW)?|ST(?:L?X|N|IL)?P|CASPA?L?)$/, "mixed-size", "the mixed-size access"],
  [
    /^(?:MRS|MSR|SYSL?|DC|IC|AT|TLBI|[SH]VC|SMC|ERET|BRK|UDF|WF[EI]|SEVL?|P?S?SB|CSDB)$/,
    "unsupported",
    "the system instruction",
  ],
] as const;

export const AARCH64: Architecture<Instruction> = {
  addressBits: 64,
  registers: REGISTERS,
  read(reader, tree, labels) {
    const operands = new ArmOperands(reader, tree, labels);
    const instruction = operands.decode(operands.mnemonic.toUpperCase(), FORMS, REFUSED);
    return isEncodable(instruction.spelling ?? "") ? instruction : { ...instruction, spelling: undefined };
  },
  execute: (path, instruction, toNext) => instruction.run(path, toNext),
  models: { sc: SEQUENTIAL, aarch64: RULES },
  memory: "aarch64",
  remedies: REMEDIES,
  using: "both",
};
