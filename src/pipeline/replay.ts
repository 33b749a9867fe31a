// Decides one obligation, at one depth.

import { degeneralise } from "../../transforms/fairness/degeneralise.js";
import type { Buffered } from "../../transforms/store-buffers/insert.js";
import { type Doubt, doubtAbout, sensitivityOf } from "../../transforms/store-buffers/losses.js";
import { narrate } from "../../transforms/store-buffers/narrate.js";
import { takesAcceptanceSets } from "../engines/explicit/cycles/algorithms.js";
import { search, type SearchOptions } from "../engines/explicit/search.js";
import { NO_COUNTS } from "../engines/explicit/session.js";
import { withoutProperty } from "../ltl/attach.js";
import { holdsOnLasso } from "../ltl/evaluate.js";
import type { Formula } from "../ltl/formula.js";
import type { Model } from "../model/model.js";
import { limitOf, phase } from "../model/phase.js";
import type { Counterexample, Limit, SearchResult, Trace } from "../results/search.js";
import { Interpreter } from "../semantics/interpreter.js";
import { lift } from "../semantics/lift.js";
import { confirmUnsafe } from "../semantics/replay.js";
import { type Obligation, seesWholeSystem } from "./obligations.js";
import { attachProperty, bufferAndReduce, DEFAULT_DEPTH, keepFor, type Reduced } from "./passes.js";
import { type ReducedSearchOptions, searchReduced, type Task } from "./strategy.js";

export type VerifyOptions = ReducedSearchOptions & SearchOptions;

/** Its counterexamples are runs of the system of `buffered.model`. */
export interface Verification extends SearchResult {
  readonly obligation: Obligation;
  readonly buffered: Buffered;
  /** Whether "holds" also rules out every run-time error. */
  readonly wholeSystem: boolean;
  /** Present if hardware might show none of the counterexamples. Otherwise it shows them all. */
  readonly doubt?: Doubt;
}

/** Where every counterexample that is found rests on a lost value, a second search looks for one that does not. */
export async function verify(obligation: Obligation, options: VerifyOptions): Promise<Verification> {
  const found = await verifyOnce(obligation, options);
  if (options.memory !== "pso" || found.verdict !== "violated") return found;
  const sensitivity = sensitivityOf(obligation);
  const sift = (verification: Verification): Verification => {
    const { counterexamples, buffered } = verification;
    const doubts = counterexamples.map((one) => doubtAbout(narrate(buffered, one), sensitivity));
    const real = counterexamples.filter((_, i) => !doubts[i]);
    return real.length > 0 ? { ...verification, counterexamples: real } : { ...verification, doubt: doubts[0] };
  };
  const first = sensitivity.globals.size > 0 ? sift(found) : found;
  if (!first.doubt) return first;
  const second = sift(await verifyOnce(obligation, { ...options, lossless: sensitivity.globals }));
  return second.verdict === "violated" && !second.doubt ? second : first;
}

async function verifyOnce(obligation: Obligation, options: VerifyOptions): Promise<Verification> {
  const keep = keepFor(obligation, options.memory);
  const task: Task<Verification> = {
    source: obligation.model,
    liveness: obligation.liveness,
    prepare: (reduce) => bufferAndReduce(obligation.model, keep, { ...options, reduce }),
    search: (reduced, changes) => decide(obligation, reduced, { ...options, ...changes }),
  };
  return searchReduced(task, options).catch((thrown: unknown) => cutShort(obligation, options, limitOf(thrown)));
}

/** A limit came between the searches, so there may be no buffered model. The source stands in for it. */
function cutShort(obligation: Obligation, options: VerifyOptions, limit: Limit): Verification {
  const { memory = "sc", depth = DEFAULT_DEPTH[memory] } = options;
  const buffered = { source: obligation.model, model: obligation.model, options: { memory, depth }, queues: [] };
  const result = { ...NO_COUNTS, verdict: "inconclusive", limit, counterexamples: [] } as const;
  return { ...result, obligation, buffered, wholeSystem: false };
}

async function decide(obligation: Obligation, reduced: Reduced, options: SearchOptions): Promise<Verification> {
  const { buffered } = reduced;
  const [product, searched] = await phase("attaching the property", options, () => {
    const attached = attachProperty(reduced, obligation);
    return [attached, takesAcceptanceSets(options.algorithm) ? attached : degeneralise(attached)];
  });
  const result = await search(searched, obligation, options);
  const system = withoutProperty(buffered.model);
  const counterexamples = await phase("confirming the result", options, () =>
    result.counterexamples.map((found) => confirm(system, obligation, found)),
  );
  return { ...result, counterexamples, obligation, buffered, wholeSystem: seesWholeSystem(product) };
}

/** Establishes the violation anew, without the reductions and without the automaton. */
function confirm(system: Model, obligation: Obligation, { cause, trace: found }: Counterexample): Counterexample {
  const { formula } = obligation;
  if (cause.kind === "assertion" && formula) {
    // The monitor reads the bad prefix's last state by taking one more step.
    return { cause: { kind: "prefix" }, trace: lift(system, { ...found, steps: found.steps.slice(0, -1) }) };
  }
  const trace = lift(system, found);
  if (cause.kind === "invariant" || cause.kind === "deadlock") return confirmUnsafe(system, obligation, trace);
  if (cause.kind === "cycle" && formula && holdsOn(system, formula, trace)) {
    throw new Error("A lasso satisfies the formula that it should violate.");
  }
  return { cause, trace };
}

function holdsOn(system: Model, formula: Formula, { states, steps, loop }: Trace): boolean {
  const interpreter = new Interpreter(system);
  return holdsOnLasso(formula, steps.length, loop!, (atom, at) => interpreter.evaluate(atom, states[at]) !== 0);
}
