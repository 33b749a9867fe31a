import type { Model } from "../../../model/model.js";
import { phase } from "../../../model/phase.js";
import type { Limits } from "../../budget.js";
import type { Order } from "../../engine.js";
import { BreadthFirst } from "../search/breadth-first.js";
import { runSession } from "../session.js";
import { reductionsFor } from "./rounds.js";

/** The first levels of a system's state space. On one thread, these are the same in every run. */
export interface Sample {
  /** The number of states up to each depth. */
  readonly levels: readonly number[];
  /** The mean number of steps that were taken from a state. */
  readonly branching: number;
  /** Whether there are no other states. */
  readonly whole: boolean;
}

export async function sample(
  model: Model,
  maxStates: number,
  { deadline, signal, onPhase, maxMemory }: Limits,
  order?: Order,
): Promise<Sample> {
  const [reduction] = order
    ? await phase("finding conflicts", { deadline, signal, onPhase }, () => reductionsFor(order))
    : [];
  const levels = [1];
  let branching = 1;
  const options = { reduction, deadline, signal, onPhase, maxMemory, maxStates, threads: 1 };
  const { limit } = await runSession({ ...model, property: undefined }, undefined, options, async (session) => {
    const search = new BreadthFirst(session);
    while (await search.advance()) {
      const { depth, states, transitions } = search.progress;
      if (depth < levels.length) continue;
      branching = transitions / levels.at(-1)!;
      levels.push(states);
    }
  });
  return { levels, branching, whole: limit === undefined };
}

/**
 * Estimates the share of all states that a reduction keeps. The share at equal depth errs on the high side, since the
 * saving grows with depth, and the square of the share of steps errs on the low side. This is their geometric mean.
 */
export function shareKept(reduced: Sample, full: Sample): number {
  if (reduced.whole && !full.whole) return 0;
  const depth = Math.min(reduced.levels.length, full.levels.length) - 1;
  return Math.sqrt(reduced.levels[depth] / full.levels[depth]) * Math.min(1, reduced.branching / full.branching);
}
