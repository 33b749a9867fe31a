import { candidateStates } from "../../analysis/recurrence.js";
import type { Model } from "../../model/model.js";
import { limitOf, phase } from "../../model/phase.js";
import type { Counterexample, Query, SearchResult } from "../../results/search.js";
import { confirmCycle, confirmUnsafe, replayPath } from "../../semantics/replay.js";
import { Label } from "./compiler/protocol.js";
import { type Algorithm, CYCLE_SEARCHES } from "./cycles/algorithms.js";
import type { Finding } from "./search/finding.js";
import { findUnsafe } from "./search/reachability.js";
import { type EngineOptions, runEngine } from "./session.js";

export interface SearchOptions extends EngineOptions {
  /** How to look for accepting cycles. */
  readonly algorithm?: Algorithm;
  /** The most counterexamples to return. A search for cycles returns one. */
  readonly counterexamples?: number;
}

/**
 * Looks for a violation of the query or of an assertion, a run-time error, or an accepting cycle. With a property
 * process it sees only the states of the product.
 */
export async function search(model: Model, query: Query, options: SearchOptions = {}): Promise<SearchResult> {
  const unsafe = Label.UNSAFE | Label.ERROR | (query.deadlock ? Label.DEADLOCK : 0);
  const cyclic = model.property !== undefined && candidateStates(model.property).size > 0;
  const { answer, ...figures } = await runEngine<Finding[] | undefined>(model, query, options, (engine) =>
    cyclic
      ? CYCLE_SEARCHES[options.algorithm ?? "auto"](engine, unsafe)
      : findUnsafe(engine, unsafe, options.counterexamples ?? 1),
  );
  const { forTraces } = options.reduction ?? {};
  if (forTraces && answer?.length) return search(model, query, { ...options, reduction: forTraces });
  if (!answer?.length) return { verdict: answer ? "holds" : "inconclusive", ...figures, counterexamples: [] };
  const replay = ({ states, marks, loop }: Finding): Counterexample => {
    const trace = replayPath(model, states, marks);
    return loop === undefined ? confirmUnsafe(model, query, trace) : confirmCycle(model, trace, loop);
  };
  try {
    const counterexamples = await phase("replaying the trace", options, () => answer.map(replay));
    return { verdict: "violated", ...figures, counterexamples };
  } catch (thrown) {
    return { verdict: "inconclusive", ...figures, limit: limitOf(thrown), counterexamples: [] };
  }
}
