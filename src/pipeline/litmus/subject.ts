// A litmus test for the commands that take a model.

import type { Reordered } from "../../../transforms/reordering/reorder.js";
import { retell } from "../../../transforms/reordering/retell.js";
import { outcomeAbsent } from "../../litmus/outcomes.js";
import { parseLitmus } from "../../litmus/parse.js";
import { refuse } from "../../litmus/test.js";
import { isX86 } from "../../litmus/x86/instruction.js";
import { withInvariant } from "../../litmus/x86/translate.js";
import { warning } from "../../model/diagnostic.js";
import { LimitReached, phase } from "../../model/phase.js";
import type { Source } from "../../model/source.js";
import type { CheckResult } from "../../results/check.js";
import type { Run } from "../../results/litmus.js";
import type { CommandName } from "../option.js";
import type { Subject } from "../request.js";
import { type Options, withDefaults } from "../settings.js";
import { runUnder } from "./method.js";

/** Enough for nearly every test to show whether store buffers can hold its values. */
const TRIAL_STATES = 200_000;

const UNBUFFERED = warning(
  "unbuffered-test",
  "this x86 test is checked without store buffers",
  undefined,
  "add --memory tso",
);

/** The test is run once, to learn which model it needs and whether a loop is cut short. Throws `LimitReached`. */
export async function subjectOf(command: CommandName, source: Source, options: Options): Promise<Subject> {
  const test = await phase("reading the model", options, () => parseLitmus(source));
  const { memory } = isX86(test) ? withDefaults(command, options) : options;
  if (command === "check" && isX86(test) && !options.memory) options.onWarning?.(UNBUFFERED);
  const trial = { ...options, memory, placement: undefined, depth: 2, maxStates: TRIAL_STATES };
  let { run, form } = await runUnder(test, trial);
  const claims = test.condition.position !== undefined;
  if ("storage" in form) {
    const { model, placement, invariant } = withInvariant(form);
    return { model, placement, invariants: claims ? [invariant] : [] };
  }
  if (command === "repair") {
    const position = { source, offset: source.text.search(/\S/), length: test.architecture.length };
    const message = "this test is repaired in its own instructions, and not by a placement for store buffers";
    refuse("not-for-litmus", message, position, "the command for that is: fencepost litmus --repair FILE");
  }
  if (run.verdict === "inconclusive")
    ({ run, form } = await runUnder(test, { ...trial, maxStates: options.maxStates }));
  if (run.verdict === "inconclusive") throw new LimitReached(run.limit === "depth" ? "states" : run.limit);
  const reordered = form as Reordered;
  const invariants = claims ? [outcomeAbsent(reordered, reordered.final)] : [];
  return { model: reordered.model, invariants, retell: (result) => retold(result, reordered, run) };
}

function retold(result: CheckResult, reordered: Reordered, { memory, exact, unroll }: Run): CheckResult {
  const told = <Some extends CheckResult | CheckResult["properties"][number]>(decision: Some): Some => ({
    ...decision,
    ...(decision.verdict === "holds" && { exact: decision.exact && exact, unroll }),
    violation: decision.violation && retell(reordered, decision.violation),
  });
  return { ...told(result), memory: memory as CheckResult["memory"], properties: result.properties.map(told) };
}
