// Cycle detection by back-level edges, after Barnat, Brim and Chaloupka. It knows accepting states, but not sets.
//
// A cycle leaves its deepest breadth-first level by an edge that goes no deeper. So after each level, nested
// procedures start along those edges, and look for a way back. The first cycle found is therefore a shallowest one.

import type { Region, Regions } from "../store/region.js";
import { Stack } from "../store/stack.js";
import { findComponent } from "./components.js";
import { type Graph, PAUSE_EVERY, type Pausing, Subgraph, targetsOf } from "./graph.js";

/** Returns states that are strongly connected and hold an accepting cycle, if there are any. */
export function* findByBackLevels(graph: Graph, regions: Regions): Pausing<number[] | undefined> {
  const procedures = new NestedProcedures(graph, regions);
  // The graph numbers states as it meets them, so a level is a range of numbers.
  for (let depth = 0, start = 0, end = 1; start < end; depth++, start = end, end = graph.size) {
    const backEdges: [from: number, to: number][] = [];
    for (let state = start; state < end; state++) {
      for (const target of targetsOf(graph, state))
        if (graph.candidate && target < end) backEdges.push([state, target]);
      if (state % PAUSE_EVERY === 0) yield depth;
    }
    const found = yield* procedures.run(backEdges, start, end);
    if (found) return found;
  }
}

/**
 * A procedure is known by its target, and by a score: twice the back-level edges that it has passed, each after an
 * accepting state, plus one if it has seen such a state since. A state lets through only what outranks all before.
 */
class NestedProcedures {
  private readonly targets: Region;
  private readonly scores: Region;
  private readonly stack: Stack;
  private steps = 0;

  constructor(
    private readonly graph: Graph,
    private readonly regions: Regions,
  ) {
    [this.targets, this.scores] = [regions.open("targets"), regions.open("scores")];
    this.stack = new Stack(regions.open("procedures"));
  }

  /** The current level runs from `start` up to `end`, so its targets outrank those of all earlier levels. */
  *run(backEdges: readonly [number, number][], start: number, end: number): Pausing<number[] | undefined> {
    const { graph, stack } = this;
    for (const region of [this.targets, this.scores]) region.ensure(end);
    const [targets, scores] = [this.targets.words, this.scores.words];
    // A count above the number of back-level edges proves a cycle. One that has doubled is worth a look already.
    let suspicious = Math.min(backEdges.length, 4);

    for (const [target, first] of backEdges.toReversed()) {
      for (stack.push(first), stack.push(0); stack.length > 0;) {
        if (++this.steps % PAUSE_EVERY === 0) yield stack.length / 2;
        let score = stack.pop();
        const state = stack.pop();
        if (targets[state] > target + 1 || (targets[state] === target + 1 && scores[state] >= score)) continue;
        [targets[state], scores[state]] = [target + 1, score];
        const successors = targetsOf(graph, state).filter((next) => next < end);
        if (!graph.candidate) continue;
        score |= Number(graph.accepting);
        if ((state === target && score > 0) || score >> 1 > suspicious) {
          const found = yield* findComponent(new Subgraph(graph, (other) => other < end), this.regions, [first]);
          if (found) return found;
          suspicious *= 2;
        }
        if (state >= start && score & 1) score++;
        for (const next of successors) for (const word of [next, score]) stack.push(word);
      }
    }
  }
}
