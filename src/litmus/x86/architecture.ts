import type { Architecture } from "../architecture.js";
import { SEQUENTIAL } from "../paths/rules.js";
import { complete } from "./complete.js";
import { Execution } from "./execute.js";
import type { Instruction, Syntax } from "./instruction.js";
import { readInstruction } from "./instructions.js";
import { REGISTERS } from "./registers.js";
import { REMEDIES } from "./remedies.js";
import { PSO, TSO } from "./rules.js";

export function x86(syntax: Syntax): Architecture<Instruction> {
  return {
    addressBits: syntax === "X86" ? 32 : 64,
    mixesSizes: true,
    registers: REGISTERS[syntax],
    read: readInstruction,
    complete: (test) => complete(syntax, test),
    execute: (path, instruction, toNext) => new Execution(syntax, path, instruction).run(toNext),
    skipsIdleLaps: true,
    models: { sc: SEQUENTIAL, tso: TSO, pso: PSO },
    memory: "tso",
    remedies: REMEDIES,
    using: "fence",
  };
}
