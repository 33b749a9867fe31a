import type { Finding } from "../../../semantics/trace.js";
import type { Algorithm } from "../options.js";
import type { Session } from "../session.js";
import { findByBackLevels } from "./back-level.js";
import { findComponent } from "./components.js";
import { LevelSearch, LINEAR, OWCTY } from "./level-search.js";
import { findNestedCycle } from "./nested.js";
import { type CycleFinder, OnTheFly } from "./on-the-fly.js";
import { findByPiggyback } from "./piggyback.js";

/** Finds an accepting cycle or a state with one of the `unsafe` labels, or proves that there is neither. */
type CycleSearch = (session: Session, unsafe: number) => Promise<Finding[] | undefined>;

export const CYCLE_SEARCHES: Readonly<Record<Algorithm, CycleSearch>> = {
  auto: alternate,
  scc: onTheFly(findComponent),
  owcty,
  nested: onTheFly(findNestedCycle),
  "back-level": onTheFly(findByBackLevels),
  piggyback: onTheFly(findByPiggyback),
};

function onTheFly(find: CycleFinder): CycleSearch {
  return (session, unsafe) => new OnTheFly(session, unsafe, find).runUntil(Infinity);
}

async function owcty(session: Session, unsafe: number): Promise<Finding[]> {
  const search = new LevelSearch(session, unsafe, OWCTY);
  let answer: Finding[] | undefined;
  while (!answer) answer = await search.runLevel();
  return answer;
}

/** After its head start, depth-first search takes this many transitions for each one of the search by levels. */
const DEPTH_FIRST_SHARE = 1 / 32;

/**
 * Depth-first search finds deep cycles early, and the search by levels proves their absence on all cores. The first is
 * paced by the counts of the second, so the one that answers does not depend on the machine.
 */
async function alternate(session: Session, unsafe: number): Promise<Finding[]> {
  const { headStart } = session.pace;
  const depthFirst = new OnTheFly(session, unsafe, findComponent);
  let answer = await depthFirst.runUntil(headStart / 16);
  if (answer) return answer;
  const byLevels = new LevelSearch(session, unsafe, LINEAR);
  byLevels.hire();
  while (!answer) {
    const allowed = headStart + DEPTH_FIRST_SHARE * byLevels.transitions;
    answer = await byLevels.runLevel(() => depthFirst.runUntil(allowed));
  }
  return answer;
}
