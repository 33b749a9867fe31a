// Piggyback breadth-first search. It knows accepting states, but not sets.
//
// Each state carries one accepting state that leads to it, and a cycle shows when that state is met again. Two carried
// states can block each other, and any cycle that is missed passes through such a place. The search then looks around
// those places, but only so far.

import { LimitReached } from "../../../model/phase.js";
import type { Regions } from "../store/region.js";
import { Stack } from "../store/stack.js";
import { findComponent } from "./components.js";
import { type Graph, PAUSE_EVERY, type Pausing, Subgraph, targetsOf } from "./graph.js";

/** What a state carries. Any other value is an accepting state's number, plus one. */
const [UNSEEN, NOTHING] = [0, -1];

/** No accepting cycle of up to this many steps is missed. */
const CYCLE_BOUND = 32;

/** Returns states that are strongly connected and hold an accepting cycle. It never concludes that there is none. */
export function* findByPiggyback(graph: Graph, regions: Regions): Pausing<number[] | undefined> {
  const region = regions.open("carried");
  const carried = region.words;
  const [queue, blocked] = ["queue", "blocked"].map((role) => new Stack(regions.open(role)));
  region.ensure(1);
  carried[0] = NOTHING;
  queue.push(0);

  for (let next = 0; next < queue.length; next++) {
    if (next % PAUSE_EVERY === 0) yield 0;
    const state = queue.words[next];
    const targets = targetsOf(graph, state);
    region.ensure(graph.size);
    if (carried[state] === NOTHING && graph.accepting) carried[state] = state + 1;
    const load = graph.candidate ? carried[state] : NOTHING;
    for (const target of targets) {
      if (load === target + 1) {
        return yield* findComponent(new Subgraph(graph, (other) => carried[other] === load), regions, [target]);
      }
      if (carried[target] === UNSEEN || (carried[target] === NOTHING && load !== NOTHING)) {
        carried[target] = load;
        queue.push(target);
      } else if (load !== NOTHING) blocked.push(target);
    }
  }

  const found = yield* searchAround(graph, regions, blocked.words.subarray(0, blocked.length));
  if (found) return found;
  throw new LimitReached("incomplete");
}

/** One search covers the surroundings of all the places together, which keeps the time linear. */
function* searchAround(graph: Graph, regions: Regions, places: Int32Array): Pausing<number[] | undefined> {
  const near = new Uint8Array(graph.size);
  const isNew = (state: number): boolean => near[state] === 0 && (near[state] = 1) === 1;
  let frontier = Array.from(places.filter(isNew));
  for (let distance = 0; distance < CYCLE_BOUND; distance++) {
    const next: number[] = [];
    for (const [i, state] of frontier.entries()) {
      if (i % PAUSE_EVERY === 0) yield distance;
      for (const target of targetsOf(graph, state)) if (isNew(target)) next.push(target);
    }
    frontier = next;
  }
  return yield* findComponent(new Subgraph(graph, (state) => near[state] === 1), regions, places);
}
