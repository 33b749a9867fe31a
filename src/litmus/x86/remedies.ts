// What a repair can write into an x86 test.

import { phraseAt } from "../../model/source.js";
import type { Change, Remedy } from "../architecture.js";
import { namedLocations } from "../propositions.js";
import { type Edit, styled } from "../rewrite.js";
import type { LitmusTest } from "../test.js";
import type { Instruction, Operand, Syntax } from "./instruction.js";
import { isLockable, SUFFIX_BITS } from "./mnemonics.js";
import { accumulatorOf, REGISTERS, spellRegister, stackPointerOf } from "./registers.js";
import { LOCKED, MFENCE, SFENCE } from "./rules.js";
import type { Site } from "./thread.js";

/** An SFENCE is chosen where it is enough, but not two of them for one MFENCE. */
export const DEFAULT_COSTS = { fence: 3, sfence: 2, atomic: 3 };

export const REMEDIES: readonly Remedy<Instruction>[] = [
  { name: "sfence", title: "SFENCE", cost: DEFAULT_COSTS.sfence, ordering: SFENCE },
  { name: "fence", title: "MFENCE", cost: DEFAULT_COSTS.fence, ordering: MFENCE },
  {
    ...{ name: "atomic", title: "a locked write", cost: DEFAULT_COSTS.atomic, ordering: LOCKED },
    strengthen: (instruction, _, test, thread) => locking(instruction, test, thread),
  },
];

/** An edit to a test with store buffers, with the items of its site that it stands for. */
export interface SiteEdit extends Edit {
  readonly site: Site;
  readonly remedy: "mfence" | "sfence" | "lock";
}

/** There is none if the instruction cannot be locked. */
export function editFor(test: LitmusTest<Instruction>, site: Site, remedy: SiteEdit["remedy"]): SiteEdit | undefined {
  const { instruction, thread } = site;
  const change = remedy === "lock" ? locking(instruction, test, thread) : { before: [styled(instruction, remedy)] };
  return change && { ...change, site, remedy, instruction, thread };
}

function locking(instruction: Instruction, test: LitmusTest<Instruction>, thread: number): Change | undefined {
  const { operation, operands, bits, locked, position } = instruction;
  if (locked || operands[0]?.kind !== "memory") return undefined;
  // A prefix also joins the two steps of its instruction.
  if (isLockable(operation))
    return { instead: `${styled(instruction, "lock")} ${phraseAt(position)}`, underrated: true };

  // A store has no locked form, so it becomes an exchange with a register that nothing else uses.
  const syntax = test.architecture as Syntax;
  const free = freeRegister(syntax, test, thread);
  if (!free || (operation !== "mov" && operation !== "movnti")) return undefined;
  const register = spellRegister(syntax, free, bits);
  const [cell, value] = operands.map((operand) =>
    operand.kind === "number" ? `$${operand.value}` : phraseAt(operand.position),
  );
  const suffix = [...SUFFIX_BITS].find(([, width]) => width === bits)![0];
  const spell = (mnemonic: string, to: string, from: string): string =>
    syntax === "X86"
      ? `${styled(instruction, mnemonic)} ${to},${from}`
      : `${styled(instruction, mnemonic + suffix)} ${from},${to}`;
  return { before: [spell("mov", register, value)], instead: spell("xchg", cell, register) };
}

function freeRegister(syntax: Syntax, test: LitmusTest<Instruction>, thread: number): string | undefined {
  const within = (operand: Operand): (string | undefined)[] =>
    operand.kind === "memory"
      ? [operand.base.name, operand.index?.name]
      : operand.kind === "register"
        ? [operand.name]
        : [];
  const named = [...test.declarations.map(({ location }) => location), ...namedLocations(test)];
  const used = new Set([
    stackPointerOf(syntax),
    ...named.flatMap((one) => (one.kind === "register" && one.thread === thread ? [one.name] : [])),
    ...test.threads[thread].flatMap(({ operation, operands }) => [
      ...operands.flatMap(within),
      ...(operation === "cmpxchg" ? [accumulatorOf(syntax)] : []),
    ]),
  ]);
  return REGISTERS[syntax].names.find((name) => !used.has(name));
}
