import { candidateStates } from "../../analysis/recurrence.js";
import type { Model } from "../../model/model.js";
import type { SearchResult } from "../../results/search.js";
import type { Finding, Query } from "../../semantics/trace.js";
import { Label } from "./compiler/protocol.js";
import { CYCLE_SEARCHES } from "./cycles/algorithms.js";
import type { Algorithm } from "./options.js";
import { findUnsafe } from "./search/reachability.js";
import { runSession, type Search, type SessionOptions } from "./session.js";

export interface SearchOptions extends SessionOptions {
  readonly algorithm?: Algorithm;
  /** A search for cycles returns one at most. */
  readonly findings?: number;
}

export function search(model: Model, query: Query, options: SearchOptions = {}): Promise<SearchResult> {
  const once: Search = (changes) => searchOnce(model, query, { ...options, ...changes });
  return options.reduction?.conduct?.(once) ?? once({});
}

async function searchOnce(model: Model, query: Query, options: SearchOptions): Promise<SearchResult> {
  const unsafe = Label.UNSAFE | Label.ERROR | (query.deadlock ? Label.DEADLOCK : 0);
  const cyclic = model.property !== undefined && candidateStates(model.property).size > 0;
  const { answer, ...figures } = await runSession<Finding[] | undefined>(model, query, options, (session) =>
    cyclic
      ? CYCLE_SEARCHES[options.algorithm ?? "auto"](session, unsafe)
      : findUnsafe(session, unsafe, options.findings ?? 1),
  );
  const verdict = !answer ? "inconclusive" : answer.length > 0 ? "violated" : "holds";
  return { verdict, ...figures, findings: answer ?? [] };
}
