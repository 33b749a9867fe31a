import { parseLitmus } from "../../src/litmus/parse.js";
import { printCondition } from "../../src/litmus/propositions.js";
import { translate } from "../../src/litmus/translate.js";
import { InputError } from "../../src/model/diagnostic.js";
import type { Source } from "../../src/model/source.js";
import type { LitmusResult, RefusedTest, Run, TestResult } from "../../src/report/litmus-result.js";
import type { LitmusRepairOptions } from "./repair.js";
import { runTest } from "./run.js";

export interface LitmusOptions extends LitmusRepairOptions {
  /** Also run the test under the other two memory models. */
  readonly compare?: boolean;
  readonly repair?: boolean;
  /** Seconds for this test. */
  readonly timeout?: number;
}

const KINDS = { exists: "Allowed", "~exists": "Forbidden", forall: "Required" } as const;

/** Everything that is asked about one test. The default memory model is TSO. A bad test gives a result too. */
export async function litmus(source: Source, options: LitmusOptions = {}): Promise<LitmusResult> {
  const { timeout } = options;
  try {
    return await answer(source, timeout ? { ...options, deadline: performance.now() + 1000 * timeout } : options);
  } catch (failure) {
    return refusal(source.name, failure);
  }
}

/** Anything but an `InputError` is thrown on. */
export function refusal(file: string, failure: unknown): RefusedTest {
  if (!(failure instanceof InputError)) throw failure;
  return { file, error: failure.message, code: failure.diagnostics[0].code };
}

async function answer(source: Source, options: LitmusOptions): Promise<TestResult> {
  const test = parseLitmus(source);
  const translation = translate(test);
  const run = await runTest(translation, options);
  const models: Run[] = [];
  for (const memory of options.compare ? (["sc", "tso", "pso"] as const) : []) {
    models.push(memory === run.memory ? run : await runTest(translation, { ...options, memory }));
  }
  return {
    file: source.name,
    name: test.name,
    kind: KINDS[test.condition.quantifier],
    condition: printCondition(test.condition),
    ...run,
    models: options.compare ? models : undefined,
    ...(options.repair && (await (await import("./repair.js")).repairTest(translation, run, options))),
  };
}
