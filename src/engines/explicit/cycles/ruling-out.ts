// Rules out, on all threads and in linear time, as many recorded states as it can. Mostly that is all of them.

import type { Budget } from "../../budget.js";
import type { BreadthFirst } from "../search/breadth-first.js";
import { Claims } from "./edge-log.js";
import { Owcty } from "./owcty.js";
import type { Recording } from "./recording.js";

/** Trimming ends after so many sweeps, or when so small a share of the states is left. */
const TRIMMING = { sweeps: 24, share: 1 / 64 };

/** On fewer threads, pruning takes as long as the search that it would spare. */
const PRUNE_FROM_THREADS = 3;

export async function ruleOut(recording: Recording, search: BreadthFirst, budget: Budget): Promise<void> {
  const [{ claims }, { size }, { crew }] = [recording.shared, recording.graph, search];
  const overAllStates = async (task: "trim" | "components"): Promise<void> => {
    [claims[Claims.LEFT], claims[Claims.ALIVE]] = [size, 0];
    do {
      claims[Claims.BUSY] = 0;
      await crew.run(task, crew.size);
      await budget.check(search.progress);
    } while (claims[Claims.BUSY] && !claims[Claims.STOPPED]);
  };

  for (let sweep = 0, before = size; recording.weak && sweep < TRIMMING.sweeps; sweep++) {
    await overAllStates("trim");
    const alive = claims[Claims.ALIVE];
    if (alive === before || alive <= TRIMMING.share * size) return;
    before = alive;
  }
  await overAllStates("components");
  if (claims[Claims.STOPPED] && crew.size >= PRUNE_FROM_THREADS) await new Owcty(recording, search, budget).prune();
}
