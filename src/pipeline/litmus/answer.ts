import { parseLitmus } from "../../litmus/parse.js";
import { printCondition } from "../../litmus/propositions.js";
import { translate } from "../../litmus/x86/translate.js";
import { InputError } from "../../model/diagnostic.js";
import { deadlineIn, LimitReached, phase } from "../../model/phase.js";
import type { Source } from "../../model/source.js";
import type { LitmusResult, RefusedTest, Run, TestResult } from "../../results/litmus.js";
import { LIMIT_TEXT } from "../../results/wording.js";
import type { Settings } from "../settings.js";
import { runTest } from "./run.js";

/** The code of a test that met a limit outside its searches, perhaps before it was read. */
export const CUT_SHORT = "limit-reached";

const KINDS = { exists: "Allowed", "~exists": "Forbidden", forall: "Required" } as const;

/** Everything that is asked about one test. The default memory model is TSO. A bad test gives a result too. */
export async function litmus(source: Source, options: Settings = {}): Promise<LitmusResult> {
  try {
    return await answer(source, { ...options, deadline: deadlineIn(options.timeout) ?? options.deadline });
  } catch (failure) {
    if (!(failure instanceof LimitReached)) return refusal(source.name, failure);
    return { file: source.name, error: `${source.name}: inconclusive: ${LIMIT_TEXT[failure.limit]}`, code: CUT_SHORT };
  }
}

/** Anything but an `InputError` is thrown on. */
export function refusal(file: string, failure: unknown): RefusedTest {
  if (!(failure instanceof InputError)) throw failure;
  return { file, error: failure.message, code: failure.diagnostics[0].code };
}

async function answer(source: Source, options: Settings): Promise<TestResult> {
  const translation = await phase("reading the test", options, () => translate(parseLitmus(source)));
  const { test } = translation;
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
