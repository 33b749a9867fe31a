import type { Verdict } from "../../src/checker/result.js";
import type { Model } from "../../src/model/model.js";
import { phase } from "../../src/model/phase.js";
import type { CheckResult, PropertyResult } from "../../src/report/results.js";
import type { Story } from "../../src/report/story.js";
import { describeFairness } from "../fairness/assume.js";
import { MAX_DEPTH } from "../store-buffers/insert.js";
import { narrate } from "../store-buffers/narrate.js";
import { errorObligation, type Obligation, obligationsOf, type Specification } from "./obligation.js";
import { DEFAULT_DEPTH } from "./passes.js";
import { type Verification, verify, type VerifyOptions } from "./verify.js";

export interface CheckOptions extends Omit<VerifyOptions, "depth"> {
  /** `auto` deepens the buffers until there is a violation, an exact "holds" or a limit. */
  readonly depth?: number | "auto";
}

/** Gives every part of the specification a verdict. Throws `LimitReached` if that comes before the first search. */
export async function check(
  model: Model,
  specification: Specification,
  options: CheckOptions = {},
): Promise<CheckResult> {
  const { memory = "sc", reduce = "auto" } = options;
  const obligations = await phase("translating the formulas", options, () => obligationsOf(model, specification));
  const outcomes: Outcome[] = [];
  for (const obligation of obligations) outcomes.push(await decide(obligation, { ...options, reduce }));
  if (outcomes.every(({ result, wholeSystem }) => result.verdict === "holds" && !wholeSystem)) {
    outcomes.push(await decide(errorObligation(model), { ...options, reduce }));
  }

  const properties = outcomes.map(({ result }) => result);
  const having = (verdict: Verdict): PropertyResult | undefined => properties.find((p) => p.verdict === verdict);
  const decisive =
    having("violated") ?? having("inconclusive") ?? properties.find(({ exact }) => !exact) ?? properties[0];
  const { verdict, exact, depth, limit, violation } = decisive;
  const sum = (figure: "states" | "transitions"): number => properties.reduce((total, p) => total + p[figure], 0);
  return {
    verdict,
    exact,
    states: sum("states"),
    transitions: sum("transitions"),
    memory,
    depth,
    limit,
    violation,
    properties,
  };
}

interface Outcome {
  readonly result: PropertyResult;
  readonly wholeSystem: boolean;
}

async function decide(obligation: Obligation, options: CheckOptions): Promise<Outcome> {
  const deepening = options.depth === "auto";
  const first = typeof options.depth === "number" ? options.depth : DEFAULT_DEPTH[options.memory ?? "sc"];
  for (let depth = first; ; depth++) {
    const verification = await verify(obligation, { ...options, depth });
    const { verdict, boundMet, wholeSystem } = verification;
    const unsettled = deepening && verdict === "holds" && boundMet;
    if (unsettled && depth < MAX_DEPTH) continue;
    const result = resultOf(verification);
    if (unsettled)
      return { result: { ...result, verdict: "inconclusive", limit: "depth", holdsToDepth: depth }, wholeSystem };
    const holdsToDepth = verdict === "inconclusive" && depth > first ? depth - 1 : undefined;
    return { result: { ...result, holdsToDepth }, wholeSystem };
  }
}

export function resultOf(verification: Verification): PropertyResult {
  const { verdict, boundMet, states, transitions, limit, obligation, buffered, counterexamples } = verification;
  const { memory, depth } = buffered.options;
  const violation = counterexamples.length > 0 ? narrate(buffered, counterexamples[0]) : undefined;
  const caveat = violation && caveatOf(violation, verification);
  return {
    name: obligation.name,
    verdict,
    exact: violation ? caveat === undefined : verdict === "holds" && !boundMet,
    states,
    transitions,
    depth: memory === "sc" ? undefined : depth,
    fairness: obligation.liveness ? describeFairness({ flush: memory !== "sc", weak: obligation.fair }) : undefined,
    limit,
    violation,
    caveat,
  };
}

/** Why hardware might not show this violation. Only a temporal property can tell the difference. */
function caveatOf(
  { kind, prefix, cycle }: Story,
  { obligation, buffered, boundMet }: Verification,
): string | undefined {
  if (kind !== "ltl") return undefined;
  if ([...prefix, ...cycle].some((event) => event.kind === "step" && event.lost.length > 0)) {
    return "A value is LOST in this run. On hardware it would reach memory, and the formula may notice.";
  }
  const rendezvous = buffered.source.channels.some(({ capacity }) => capacity === 0);
  if (cycle.length === 0 || !obligation.fair || !boundMet || !rendezvous) return undefined;
  return "A process may starve here only because its partner waits for room in a buffer. Deeper buffers may rule that out.";
}
