// A check from top to bottom: obligations, passes, engine, replay, result. settle.ts says with which buffers, and
// strategy.ts with which reductions and which engine.

import { degeneralise } from "../../transforms/fairness/degeneralise.js";
import { withFewMoving } from "../../transforms/synthesis/few.js";
import type { Verification } from "../../transforms/verification.js";
import { keepFor, type Obligation, type Specification } from "../analysis/obligation.js";
import { refusalOf } from "../engines/engine.js";
import type { Model } from "../model/model.js";
import { limitOf, phase } from "../model/phase.js";
import type { CheckResult } from "../results/check.js";
import { checkBranching } from "./branching.js";
import { checkNotes } from "./notes.js";
import { errorObligation, obligationsOf, seesWholeSystem } from "./obligations.js";
import { checkResult, cutShort, type Settled } from "./outcome.js";
import { attachProperty, bufferAndReduce, type Passes } from "./passes.js";
import { replayAll } from "./replay.js";
import { type Settings, type SettingsAtDepth, withDefaults } from "./settings.js";
import { firstAnswer, settle } from "./settle.js";
import { warnOfStalls } from "./stalls.js";
import { type Check, choose, preferReal, refuseUnfit, type Verify } from "./strategy.js";
import { inTime } from "./time.js";
import { interpret, isConclusive, mayBeTiny } from "./tiny.js";
import { printForTool } from "./tool-input.js";
import { warnOfTimeless, warnOfVacuity } from "./vacuity.js";

/** Gives every part of the specification a verdict. Throws `LimitReached` if that comes before the first search. */
export async function check(model: Model, specification: Specification, given: Settings = {}): Promise<CheckResult> {
  const settings = withDefaults("check", given);
  warnOfTimeless(specification, settings.onWarning);
  const obligations = await phase("translating the formulas", settings, () => obligationsOf(model, specification));
  // Every first answer comes before any further work, which could otherwise use up the time for it.
  const answers: Settled[] = [];
  for (const one of obligations)
    answers.push(await (one.ctl ? checkBranching(one, settings) : firstAnswer(one, settings, verify)));
  const errors = (): Promise<Verification> => firstAnswer(errorObligation(model), settings, verify);
  if (overlookErrors(answers)) answers.push(await errors());
  const settled: Settled[] = [];
  for (const answer of answers) settled.push(await settle(answer, settings, verify));
  if (overlookErrors(settled)) settled.push(await settle(await errors(), settings, verify));
  for (const one of settled) await warnOfVacuity(one, settings, verify);
  await warnOfStalls(model, settings);
  const result = checkResult(settled, settings.memory!);
  return result.verdict === "holds" ? { ...result, notes: checkNotes(model, settings) } : result;
}

function overlookErrors(answers: readonly Settled[]): boolean {
  return answers.every(({ verdict, wholeSystem, tooShallow }) => verdict === "holds" && !wholeSystem && !tooShallow);
}

/** Decides one obligation, at one depth. */
export const verify: Verify = (obligation, settings, findings) => {
  const question = { ...obligation, temporal: !!keepFor(obligation).temporal };
  return inTime(question, settings, async (routed) => {
    const tiny =
      findings === undefined && mayBeTiny(obligation, routed) && (await decide(interpret, obligation, routed));
    return tiny && isConclusive(tiny) ? tiny : decide(choose, obligation, routed, findings);
  });
};

function decide(
  way: (check: Check, settings: SettingsAtDepth) => Promise<Verification>,
  obligation: Obligation,
  settings: SettingsAtDepth,
  findings?: number,
): Promise<Verification> {
  const keep = keepFor(obligation, settings.memory);
  const search: Check["search"] = async ({ reduced, engine, order, budget }) => {
    const { buffered } = reduced;
    const [product, model] = await phase("attaching the property", budget, () => {
      const whole = attachProperty(reduced, obligation);
      const attached = settings.moving ? withFewMoving(whole, settings.moving) : whole;
      return [attached, engine.takesAcceptanceSets(settings) ? attached : degeneralise(attached)];
    });
    const job = { model, query: obligation, findings, order, keep, print: printForTool };
    refuseUnfit(refusalOf(engine, job, "search", settings));
    const found = await engine.search(job, budget, settings);
    const counterexamples = await phase("replaying the trace", budget, () =>
      replayAll(found.findings, model, buffered, obligation),
    );
    return { ...found, counterexamples, obligation, buffered, wholeSystem: seesWholeSystem(product) };
  };
  return preferReal(obligation, settings, (lossless) => {
    const passes: Passes = (reduce) => bufferAndReduce(obligation.model, keep, { ...settings, reduce }, lossless);
    const task = { ...obligation, passes, search, anyViolation: findings === undefined };
    return way(task, settings).catch((thrown: unknown) => cutShort(obligation, settings, limitOf(thrown)));
  });
}
