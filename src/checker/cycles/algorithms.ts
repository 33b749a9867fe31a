import type { Engine } from "../engine.js";
import type { Finding } from "../search/finding.js";
import { findComponent } from "./components.js";
import { DepthFirst } from "./depth-first.js";
import { LevelSearch } from "./level-search.js";
import { findNestedCycle } from "./nested.js";

/** Finds an accepting cycle or a state with one of the `unsafe` labels, or proves that there is neither. */
type CycleSearch = (engine: Engine, unsafe: number) => Promise<Finding[] | undefined>;

export const CYCLE_SEARCHES = {
  auto: alternate,
  scc: (engine, unsafe) => new DepthFirst(engine, unsafe, findComponent).runUntil(Infinity),
  nested: (engine, unsafe) => {
    if (engine.model.acceptance.length > 0) throw new Error("Nested search needs a degeneralised model.");
    return new DepthFirst(engine, unsafe, findNestedCycle).runUntil(Infinity);
  },
  owcty: (engine, unsafe) => new LevelSearch(engine, unsafe, true).runUntil(Infinity),
} satisfies Record<string, CycleSearch>;

export type Algorithm = keyof typeof CYCLE_SEARCHES;

/** In milliseconds. */
const [HEAD_START, DEPTH_TURN, LEVEL_TURN] = [50, 10, 70];

/** Depth-first search finds violations early, and the search by levels proves their absence on all cores. */
async function alternate(engine: Engine, unsafe: number): Promise<Finding[]> {
  const depthFirst = new DepthFirst(engine, unsafe, findComponent);
  let answer = await depthFirst.runUntil(performance.now() + HEAD_START);
  if (answer) return answer;
  const byLevels = new LevelSearch(engine, unsafe, false);
  while (!answer) {
    answer = await byLevels.runUntil(performance.now() + LEVEL_TURN);
    answer ??= await depthFirst.runUntil(performance.now() + DEPTH_TURN);
  }
  return answer;
}
