import type { Model } from "../../model/model.js";
import type { State } from "../../model/slots.js";
import type { Exploration } from "../../results/search.js";
import { Label } from "./compiler/protocol.js";
import { BreadthFirst } from "./search/breadth-first.js";
import { statesLabelled } from "./search/rescan.js";
import { Tally } from "./search/sweep.js";
import { type SessionOptions, runSession } from "./session.js";

export interface ExploreOptions extends SessionOptions {
  /** Receives each state that has no successor, once the search is complete. */
  readonly onDeadlock?: (state: State) => void;
}

export async function explore(model: Model, options: ExploreOptions = {}): Promise<Exploration> {
  const { onDeadlock } = options;
  let search: BreadthFirst | undefined;
  const { states, transitions, boundMet, limit } = await runSession(model, undefined, options, async (session) => {
    search = new BreadthFirst(session);
    await search.finish();
    if (onDeadlock) for (const id of statesLabelled(search, Label.STUCK)) onDeadlock(session.stateOf(search.store, id));
  });
  const error = (search?.total(Tally.FAILED_STEPS) ?? 0) > 0;
  const deadlocks = (search?.total(Tally.STUCK) ?? 0) + Number(error);
  return { states: states + Number(error), transitions, deadlocks, error, boundMet, limit };
}
