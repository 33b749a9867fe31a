import type { Finding } from "../search/finding.js";
import type { Engine } from "../session.js";
import { findByBackLevels } from "./back-level.js";
import { findComponent } from "./components.js";
import { LevelSearch } from "./level-search.js";
import { findNestedCycle } from "./nested.js";
import { type CycleFinder, OnTheFly } from "./on-the-fly.js";
import { findByPiggyback } from "./piggyback.js";

/** Finds an accepting cycle or a state with one of the `unsafe` labels, or proves that there is neither. */
type CycleSearch = (engine: Engine, unsafe: number) => Promise<Finding[] | undefined>;

export const CYCLE_SEARCHES = {
  auto: alternate,
  scc: onTheFly(findComponent),
  owcty,
  nested: onTheFly(findNestedCycle),
  "back-level": onTheFly(findByBackLevels),
  piggyback: onTheFly(findByPiggyback),
} satisfies Record<string, CycleSearch>;

export type Algorithm = keyof typeof CYCLE_SEARCHES;

/** The others need a model that has been degeneralised. */
export function takesAcceptanceSets(algorithm: Algorithm = "auto"): boolean {
  return algorithm === "auto" || algorithm === "scc" || algorithm === "owcty";
}

function onTheFly(find: CycleFinder): CycleSearch {
  return (engine, unsafe) => new OnTheFly(engine, unsafe, find).runUntil(Infinity);
}

async function owcty(engine: Engine, unsafe: number): Promise<Finding[]> {
  const search = new LevelSearch(engine, unsafe, true);
  let answer: Finding[] | undefined;
  while (!answer) answer = await search.runLevel();
  return answer;
}

/** Depth-first search takes this many transitions alone, and then this many for each one of the search by levels. */
const [HEAD_START, DEPTH_FIRST_SHARE] = [120_000, 1 / 16];

/**
 * Depth-first search finds violations early, and the search by levels proves their absence on all cores. They take
 * turns by counts, so the one that answers does not depend on the machine.
 */
async function alternate(engine: Engine, unsafe: number): Promise<Finding[]> {
  const depthFirst = new OnTheFly(engine, unsafe, findComponent);
  let answer = await depthFirst.runUntil(HEAD_START / 4);
  if (answer) return answer;
  const byLevels = new LevelSearch(engine, unsafe, false);
  byLevels.hire();
  while (!answer) {
    answer = await depthFirst.runUntil(HEAD_START + DEPTH_FIRST_SHARE * byLevels.transitions);
    answer ??= await byLevels.runLevel();
  }
  return answer;
}
