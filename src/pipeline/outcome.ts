// From what the searches found to what a check reports.

import { describeFairness } from "../../transforms/fairness/assume.js";
import { narrate } from "../../transforms/store-buffers/narrate.js";
import type { Verification } from "../../transforms/verification.js";
import { keepFor, type Obligation } from "../analysis/obligation.js";
import type { Limit } from "../model/phase.js";
import type { Memory } from "../model/placement.js";
import type { CheckResult, Proof, PropertyResult } from "../results/check.js";
import { figure, NO_COUNTS, type Verdict } from "../results/search.js";
import { GO_ON } from "../results/wording.js";
import { DEFAULT_DEPTH, type PassOptions } from "./passes.js";

/** Where the deepening of one obligation ended. */
export interface Settled extends Verification {
  readonly holdsToDepth?: number;
  /** The buffers were wanted deeper than they can be. */
  readonly tooShallow?: boolean;
  /** Why the violation is not exact, if that is not for a lost value. */
  readonly caveat?: string;
  /** The work that is done without being asked for ran out. */
  readonly unfinished?: boolean;
  readonly proof?: Proof;
}

export function checkResult(settled: readonly Settled[], memory: Memory): CheckResult {
  const properties = settled.map((one) => propertyResult(one, memory));
  const having = (verdict: Verdict): PropertyResult | undefined => properties.find((p) => p.verdict === verdict);
  const decisive =
    having("violated") ?? having("inconclusive") ?? properties.find(({ exact }) => !exact) ?? properties[0];
  const { verdict, exact, depth, limit, violation, engine, zones } = decisive;
  // A tool that does not count transitions gives NaN.
  const sum = (name: "states" | "transitions"): bigint =>
    properties.reduce((total, p) => total + BigInt(p[`${name}Exact`] ?? (p[name] || 0)), 0n);
  return {
    verdict,
    exact,
    ...figure("states", sum("states")),
    ...figure("transitions", sum("transitions")),
    engine,
    zones,
    frames: decisive.frames,
    memory,
    depth,
    limit,
    violation,
    properties,
  };
}

const LOST = "A value is LOST in this run. On hardware it would reach memory, and the formula may notice.";

const HIDDEN =
  "This run is one of sc. With buffers, a rendezvous or a committed state leaves no moment to flush a write that it " +
  "needs. Make that write atomic if the other process has to see it.";

function propertyResult(settled: Settled, asked: Memory): PropertyResult {
  const { boundMet, states, transitions, obligation, buffered, counterexamples, doubt, tooShallow } = settled;
  const { memory, depth } = buffered.options;
  const time = buffered.digitised !== undefined;
  const verdict = tooShallow ? "inconclusive" : settled.verdict;
  const violation = verdict === "violated" ? narrate(buffered, counterexamples[0]) : undefined;
  return {
    name: obligation.name,
    verdict,
    exact: violation ? !doubt && !settled.caveat : verdict === "holds" && !boundMet,
    states,
    transitions,
    statesExact: settled.statesExact,
    transitionsExact: settled.transitionsExact,
    engine: settled.engine,
    frames: settled.frames,
    zones: settled.zones,
    flushWithin: (buffered.digitised?.from ?? buffered.model).deadlines?.[0].within,
    wholeUnits: inWholeUnits(settled) || undefined,
    depth: memory === "sc" ? undefined : depth,
    fairness: obligation.liveness
      ? describeFairness({ flush: memory !== "sc", weak: obligation.fair, time })
      : undefined,
    limit: tooShallow ? "depth" : settled.limit,
    violation,
    underSc: memory !== asked || undefined,
    caveat: memory !== asked ? HIDDEN : violation && (settled.caveat ?? (doubt && LOST)),
    holdsToDepth: verdict === "inconclusive" || settled.unfinished ? settled.holdsToDepth : undefined,
    proof: settled.proof,
    advice: settled.unfinished ? GO_ON : undefined,
  };
}

/** Whether dense time might give another verdict than the digitised model did. */
export function inWholeUnits({ buffered, obligation }: Verification): boolean {
  return buffered.digitised !== undefined && (obligation.deadlock || !!keepFor(obligation).temporal);
}

/** A limit came between the searches, so there may be no buffered model. The source stands in for it. */
export function cutShort(obligation: Obligation, options: PassOptions, limit: Limit): Verification {
  const { memory = "sc", depth = DEFAULT_DEPTH[memory] } = options;
  const buffered = { source: obligation.model, model: obligation.model, options: { memory, depth }, queues: [] };
  return {
    ...NO_COUNTS,
    verdict: "inconclusive",
    limit,
    counterexamples: [],
    obligation,
    buffered,
    wholeSystem: false,
  };
}
