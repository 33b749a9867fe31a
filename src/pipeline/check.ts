import { describeFairness } from "../../transforms/fairness/assume.js";
import { mayHideRuns } from "../../transforms/store-buffers/hiding.js";
import { MAX_DEPTH } from "../../transforms/store-buffers/insert.js";
import { narrate } from "../../transforms/store-buffers/narrate.js";
import type { Memory } from "../../transforms/store-buffers/plan.js";
import type { Warn } from "../model/diagnostic.js";
import type { Model } from "../model/model.js";
import { phase } from "../model/phase.js";
import type { CheckResult, PropertyResult } from "../results/check.js";
import type { Verdict } from "../results/search.js";
import { errorObligation, type Obligation, obligationsOf, type Specification } from "./obligations.js";
import { DEFAULT_DEPTH } from "./passes.js";
import { type Verification, verify, type VerifyOptions } from "./replay.js";
import { warnOfTimeless, warnOfVacuity } from "./vacuity.js";

export interface CheckOptions extends Omit<VerifyOptions, "depth"> {
  /** `auto` deepens the buffers until there is a violation, an exact "holds" or a limit. */
  readonly depth?: number | "auto";
  readonly onWarning?: Warn;
}

/** Gives every part of the specification a verdict. Throws `LimitReached` if that comes before the first search. */
export async function check(
  model: Model,
  specification: Specification,
  options: CheckOptions = {},
): Promise<CheckResult> {
  const { memory = "sc", reduce = "auto" } = options;
  warnOfTimeless(specification, options.onWarning);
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
  const { memory = "sc", onWarning } = options;
  const first = typeof options.depth === "number" ? options.depth : DEFAULT_DEPTH[memory];
  let verification = await verify(obligation, { ...options, depth: first });
  if (verification.verdict !== "violated" && memory !== "sc" && mayHideRuns(obligation.model)) {
    const plain = await verify(obligation, { ...options, memory: "sc", depth: 1 });
    if (plain.verdict === "violated") return { ...plain, result: { ...resultOf(plain), ...hiddenBy(memory) } };
    if (plain.limit) verification = { ...verification, verdict: plain.verdict, limit: plain.limit };
  }
  let [depth, holdsToDepth]: [number, number?] = [first];
  const unsettled = ({ verdict, boundMet, doubt }: Verification): boolean =>
    options.depth === "auto" && (verdict === "holds" ? boundMet : doubt === "replaced");
  while (unsettled(verification)) {
    if (verification.verdict === "holds") holdsToDepth = depth;
    if (depth === MAX_DEPTH)
      verification = { ...verification, verdict: "inconclusive", counterexamples: [], doubt: undefined };
    else verification = await verify(obligation, { ...options, depth: (depth = deeper(depth)) });
  }
  const result = resultOf(verification);
  if (result.verdict === "holds" && onWarning) await warnOfVacuity(obligation, { ...options, depth }, onWarning);
  const cut = result.verdict === "inconclusive" && { limit: result.limit ?? ("depth" as const), holdsToDepth };
  return { result: { ...result, ...cut }, wholeSystem: verification.wholeSystem };
}

/** One more entry at a time finds the least depth that matters. Past 16, that is not worth the searches. */
export function deeper(depth: number): number {
  return depth < 16 ? depth + 1 : Math.min(2 * depth, MAX_DEPTH);
}

function hiddenBy(memory: Memory): Pick<PropertyResult, "underSc" | "caveat"> {
  const caveat = `This run is one of sc. Under ${memory}, a rendezvous or a committed state leaves no moment to flush a write that it needs, so the buffers hide it. Make that write atomic if the other process has to see it.`;
  return { underSc: true, caveat };
}

const LOST = "A value is LOST in this run. On hardware it would reach memory, and the formula may notice.";

export function resultOf(verification: Verification): PropertyResult {
  const { verdict, boundMet, states, transitions, limit, obligation, buffered, counterexamples, doubt } = verification;
  const { memory, depth } = buffered.options;
  const violation = counterexamples.length > 0 ? narrate(buffered, counterexamples[0]) : undefined;
  return {
    name: obligation.name,
    verdict,
    exact: violation ? !doubt : verdict === "holds" && !boundMet,
    states,
    transitions,
    depth: memory === "sc" ? undefined : depth,
    fairness: obligation.liveness ? describeFairness({ flush: memory !== "sc", weak: obligation.fair }) : undefined,
    limit,
    violation,
    caveat: doubt && LOST,
  };
}
