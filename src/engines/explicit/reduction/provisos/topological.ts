import { PAUSE_EVERY, type Pausing } from "../../cycles/graph.js";
import type { SystemGraph } from "../system-graph.js";
import { breadthFirst, type Proviso } from "../walks.js";

/**
 * Barnat, Brim and Ročkai's: reduce freely, then fully expand enough of the new states to break their cycles, and go on
 * from there. Only a fully expanded state leads from an earlier round to a later one.
 */
export const topological: Proviso = function* (system) {
  /** For a reduced state that has yet to be sorted, one more than the number of edges to it from such states. */
  const degrees = system.column();
  for (let roots = [0]; roots.length > 0;) {
    const reduced = new Map<number, number[]>();
    const enter = (state: number): number[] => {
      const targets = system.reduce(state, "every", () => true);
      if (!system.isFull(state)) reduced.set(state, targets);
      return targets;
    };
    yield* breadthFirst(system, enter, roots);
    roots = yield* breakCycles(system, reduced, degrees);
  }
};

/** Kahn's sort. Where it is stuck, it expands the earliest state that is left. Returns the targets of those. */
function* breakCycles(
  system: SystemGraph,
  edges: ReadonlyMap<number, number[]>,
  degrees: Int32Array,
): Pausing<number[]> {
  for (const state of edges.keys()) degrees[state] = 1;
  for (const targets of edges.values()) for (const target of targets) if (degrees[target] > 0) degrees[target]++;
  const remove = (free: number[]): void => {
    for (const state of free) degrees[state] = 0;
    for (const state of free) {
      for (const target of edges.get(state)!) {
        if (degrees[target] === 0 || --degrees[target] > 1) continue;
        degrees[target] = 0;
        free.push(target);
      }
    }
  };
  remove([...edges.keys()].filter((state) => degrees[state] === 1));
  const found: number[][] = [];
  for (const state of edges.keys()) {
    if (degrees[state] === 0) continue;
    if (found.push(system.expandFully(state)) % PAUSE_EVERY === 0) yield 0;
    remove([state]);
  }
  return found.flat();
}
