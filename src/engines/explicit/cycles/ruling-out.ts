// Rules out, on all threads and in linear time, as many recorded states as it can. Mostly that is all of them.

import type { Budget } from "../../budget.js";
import type { BreadthFirst } from "../search/breadth-first.js";
import { Claims } from "./edge-log.js";
import { Owcty } from "./owcty.js";
import type { Recording } from "./recording.js";

const MOST_SWEEPS = 24;

/** On fewer threads, pruning takes as long as the search that it would spare. */
const PRUNE_FROM_THREADS = 3;

/** For when all edges are recorded. */
export async function ruleOut(recording: Recording, search: BreadthFirst, budget: Budget): Promise<void> {
  if (await trim(recording, search, budget)) return;
  await overAllStates("components", recording, search, budget);
  if (recording.shared.claims[Claims.STOPPED] && search.crew.size >= PRUNE_FROM_THREADS)
    await new Owcty(recording, search, budget).prune();
}

/** Returns true if every state that is left reaches an accepting cycle. */
export async function trim(recording: Recording, search: BreadthFirst, budget: Budget): Promise<boolean> {
  for (let sweep = 0, before = recording.graph.size; recording.weak && sweep < MOST_SWEEPS; sweep++) {
    await overAllStates("trim", recording, search, budget);
    const alive = recording.shared.claims[Claims.ALIVE];
    if (alive === before || alive === 0) return true;
    before = alive;
  }
  return false;
}

async function overAllStates(
  task: "trim" | "components",
  { shared: { claims }, graph: { size } }: Recording,
  search: BreadthFirst,
  budget: Budget,
): Promise<void> {
  const { crew, pace, progress } = search;
  [claims[Claims.LEFT], claims[Claims.ALIVE]] = [size, 0];
  do {
    claims[Claims.BUSY] = 0;
    await crew.run(task, size > pace.claim * crew.size ? crew.size : 1);
    await budget.check(progress);
  } while (claims[Claims.BUSY] && !claims[Claims.STOPPED]);
}
