// Nested depth-first search with four colours, after Schwoon and Esparza. It knows accepting states, but not sets.

import type { Regions } from "../store/region.js";
import { Stack } from "../store/stack.js";
import { type Graph, PAUSE_EVERY, type Pausing } from "./graph.js";

/** Cyan states are on the outer stack. Red ones have been seen by an inner search, and lead to no cyan state. */
const [WHITE, CYAN, ACCEPTING_CYAN, BLUE, RED] = [0, 1, 2, 3, 4];

/** Returns the states of an accepting cycle, if there is one. */
export function* findNestedCycle(graph: Graph, regions: Regions): Pausing<number[] | undefined> {
  const region = regions.open("places");
  const colours = region.words;
  const [path, bases, pending] = ["live", "path", "pending"].map((role) => new Stack(regions.open(role)));
  /** The depth of the accepting state whose inner search is under way, or 0. */
  let seed = 0;

  /** Lists the edges of the state on top of the path, and returns a cyan target that closes an accepting cycle. */
  const open = (state: number): number | undefined => {
    const count = graph.expand(state);
    region.ensure(graph.size);
    if (seed === 0) colours[state] = graph.accepting ? ACCEPTING_CYAN : CYAN;
    for (let edge = count - 1; edge >= 0; edge--) {
      const target = graph.target(edge);
      const colour = colours[target];
      if (colour === ACCEPTING_CYAN || (colour === CYAN && (seed > 0 || graph.accepting))) return target;
      if (colour === (seed > 0 ? BLUE : WHITE)) pending.push(target);
    }
  };

  region.ensure(1);
  pending.push(0);
  for (let steps = 1; path.length > 0 || pending.length > 0; steps++) {
    if (steps % (4 * PAUSE_EVERY) === 0) yield path.length;
    let closing: number | undefined;
    if (path.length === 0 || pending.length > bases.peek()) {
      const state = pending.pop();
      if (colours[state] !== (seed > 0 ? BLUE : WHITE)) continue;
      if (seed > 0) colours[state] = RED;
      path.push(state);
      bases.push(pending.length);
      closing = open(state);
    } else if (seed === 0 && colours[path.peek()] === ACCEPTING_CYAN) {
      seed = path.length;
      closing = open(path.peek());
    } else {
      colours[path.peek()] = seed > 0 ? RED : BLUE;
      if (seed === path.length) seed = 0;
      path.pop();
      bases.pop();
    }
    if (closing !== undefined) return Array.from(path.words.subarray(path.words.indexOf(closing), path.length));
  }
}
