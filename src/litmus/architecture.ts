// What a folder has to say for its architecture.

import type { InstructionContext } from "../generated/LitmusParser.js";
import type { LitmusMemory, RemedyName } from "../results/litmus.js";
import { grouped } from "../results/wording.js";
import type { Ordering, Rules } from "./paths/access.js";
import type { Machine } from "./paths/memory.js";
import type { Path } from "./paths/path.js";
import type { Labels, Reader, RegisterFile } from "./reader.js";
import { type LitmusTest, refuse, type Statement, type Unplaced } from "./test.js";

export interface Architecture<Instruction extends Statement = Statement> extends Machine {
  readonly registers: RegisterFile;
  read(reader: Reader, tree: InstructionContext, labels: Labels): Unplaced<Instruction>;
  /** Settles what an instruction cannot tell by itself. */
  complete?(test: LitmusTest<Instruction>): LitmusTest<Instruction>;
  /** `toNext` says that its target is the next instruction. */
  execute(path: Path, instruction: Instruction, toNext: boolean): void;
  /** Where no order follows from dependencies, a lap of a loop that changes nothing need not count. */
  readonly skipsIdleLaps?: boolean;
  /** From the strongest to the weakest. */
  readonly models: Readonly<Partial<Record<LitmusMemory, Rules>>>;
  readonly memory: LitmusMemory;
  readonly remedies: readonly Remedy<Instruction>[];
  /** What a repair places unless it is told. */
  readonly using: "fence" | "both";
}

/** A barrier that a repair can put before an instruction, or a stronger form that it can give to one. */
export interface Remedy<Instruction extends Statement = Statement> {
  readonly name: RemedyName;
  /** As a report names it. */
  readonly title: string;
  readonly cost: number;
  readonly ordering: Ordering;
  /** It is on offer only to `--weaken`, for a test that has it. */
  readonly ownOnly?: boolean;
  /** Of a remedy that is no barrier: the instruction in its stronger form, if it has one. */
  strengthen?(
    instruction: Instruction,
    text: string,
    test: LitmusTest<Instruction>,
    thread: number,
  ): Change | undefined;
}

/** New instructions for a place in the code. */
export interface Change {
  readonly before?: readonly string[];
  readonly instead?: string;
  /** The new form does more than the remedy's `ordering` says. */
  readonly underrated?: boolean;
}

export function usingOf({ ordering }: Remedy): "fence" | "atomic" {
  return ordering.barriers ? "fence" : "atomic";
}

/** Sums of costs have to be exact. */
const GREATEST_COST = 1_000_000;

export function costOf({ name, cost: usual }: Remedy, costs: Partial<Record<RemedyName, number>> = {}): number {
  const cost = costs[name] ?? usual;
  if (Number.isInteger(cost) && cost >= 1 && cost <= GREATEST_COST) return cost;
  refuse("bad-cost", `a cost must be a whole number from 1 to ${grouped(GREATEST_COST)}`);
}
