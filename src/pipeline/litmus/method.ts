/**
 * The two ways to run a test. An x86 test goes through store buffers, which need no bound on its loops, as long as its
 * values are small and each cell has one size. Every other test is reordered.
 */
import { ARCHITECTURES } from "../../litmus/architectures.js";
import { type LitmusTest, refuse } from "../../litmus/test.js";
import { isTranslatable, translate, type Translation } from "../../litmus/x86/translate.js";
import { InputError } from "../../model/diagnostic.js";
import { phase } from "../../model/phase.js";
import type { Memory } from "../../model/placement.js";
import type { Reordered } from "../../../transforms/reordering/reorder.js";
import type { LitmusMemory, RemedyName, Repaired, Run } from "../../results/litmus.js";
import { runReordered } from "./reordered.js";
import { runTest } from "./run.js";
import type { LitmusSettings } from "./search.js";

export interface Ran {
  readonly run: Run;
  readonly form: Translation | Reordered;
  /** Only for a test that has its outcome. `own` are on offer besides the usual remedies. */
  repair(own: readonly RemedyName[]): Promise<Repaired>;
}

/** What store buffers refuse with these codes, reordering may still answer. */
const BEYOND_BUFFERS = ["too-wide", "mixed-size", "bad-address"];

/** Throws an `InputError` or `LimitReached`. */
export async function runUnder(test: LitmusTest, options: LitmusSettings): Promise<Ran> {
  const memory = memoryFor(test, options.memory);
  try {
    if (isTranslatable(test)) return await throughBuffers(test, memory as Memory, options);
  } catch (thrown) {
    if (!isBeyondBuffers(thrown)) throw thrown;
  }
  const { reordered, run } = await runReordered(test, memory, options);
  const repair: Ran["repair"] = async (own) =>
    (await import("./barriers.js")).placeBarriers(reordered, memory, options, own);
  return { run, form: reordered, repair };
}

export function isBeyondBuffers(thrown: unknown): boolean {
  return thrown instanceof InputError && BEYOND_BUFFERS.includes(thrown.diagnostics[0].code);
}

async function throughBuffers(test: LitmusTest, memory: Memory, options: LitmusSettings): Promise<Ran> {
  const settings = { ...options, memory };
  const translation = await phase("translating the test", options, () => translate(test));
  const run = await runTest(translation, settings);
  return {
    run,
    form: translation,
    repair: async () => (await import("./repair.js")).repairTest(translation, run, settings),
  };
}

export function memoriesOf({ architecture }: LitmusTest): LitmusMemory[] {
  return Object.keys(ARCHITECTURES[architecture].models) as LitmusMemory[];
}

function memoryFor(test: LitmusTest, asked = ARCHITECTURES[test.architecture].memory): LitmusMemory {
  const { architecture, source } = test;
  if (memoriesOf(test).includes(asked)) return asked;
  const offset = Math.max(0, source.text.toUpperCase().indexOf(architecture.toUpperCase()));
  const hint = `it has ${memoriesOf(test).join(", ")}`;
  refuse(
    "wrong-memory",
    `${asked} is no memory model of ${architecture}`,
    { source, offset, length: architecture.length },
    hint,
  );
}
