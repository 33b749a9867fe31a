import { hashOf } from "../../litmus/hash.js";
import { parseLitmus } from "../../litmus/parse.js";
import type { Phrasebook } from "../../litmus/phrasebook.js";
import { printCondition } from "../../litmus/propositions.js";
import type { LitmusTest } from "../../litmus/test.js";
import { InputError } from "../../model/diagnostic.js";
import { deadlineIn, LimitReached, phase } from "../../model/phase.js";
import type { Source } from "../../model/source.js";
import type { LitmusResult, RefusedTest, Run, TestResult } from "../../results/litmus.js";
import { LIMIT_TEXT } from "../../results/wording.js";
import { mend, weaken } from "./mend.js";
import { memoriesOf, runUnder } from "./method.js";
import type { LitmusSettings } from "./search.js";

/** The code of a test that met a limit outside its searches, perhaps before it was read. */
export const CUT_SHORT = "limit-reached";

const KINDS = { exists: "Allowed", "~exists": "Forbidden", forall: "Required" } as const;

/** Everything that is asked about one test. Its architecture gives the default memory model. A bad test gives a result too. */
export async function litmus(source: Source, options: LitmusSettings = {}, book?: Phrasebook): Promise<LitmusResult> {
  const pointsAtCode = options.trace || options.repair || options.weaken;
  const limits = options.timeout === undefined ? options : { ...options, deadline: deadlineIn(options.timeout) };
  try {
    const read = (): LitmusTest => (pointsAtCode ? undefined : book?.read(source)) ?? parseLitmus(source);
    const test = await phase("reading the test", limits, read);
    return await answer(test, limits);
  } catch (failure) {
    // An error needs the test's own positions.
    if (failure instanceof InputError && book && !pointsAtCode) return litmus(source, options);
    if (!(failure instanceof LimitReached)) return refusal(source.name, failure);
    return { file: source.name, error: `${source.name}: inconclusive: ${LIMIT_TEXT[failure.limit]}`, code: CUT_SHORT };
  }
}

/** Anything but an `InputError` is thrown on. */
export function refusal(file: string, failure: unknown): RefusedTest {
  if (!(failure instanceof InputError)) throw failure;
  return { file, error: failure.message, code: failure.diagnostics[0].code };
}

async function answer(test: LitmusTest, options: LitmusSettings): Promise<TestResult> {
  const ran = await runUnder(test, options);
  const { run } = ran;
  const models: Run[] = [];
  for (const memory of options.compare ? memoriesOf(test) : []) {
    models.push(memory === run.memory ? run : (await runUnder(test, { ...options, memory })).run);
  }
  return {
    file: test.source.name,
    name: test.name,
    kind: KINDS[test.condition.quantifier],
    condition: printCondition(test.condition),
    hash: hashOf(test),
    ...run,
    models: options.compare ? models : undefined,
    ...(options.weaken ? await weaken(ran, options) : options.repair && (await mend(ran))),
  };
}
