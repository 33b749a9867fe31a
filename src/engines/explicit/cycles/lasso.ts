// Makes a short lasso out of a set of states that is known to hold an accepting cycle.

import type { Finding } from "../../../semantics/trace.js";
import { type Graph, Subgraph } from "./graph.js";

/** A path from the initial state to one of the goals. */
export type Approach = (goals: readonly number[]) => number[];

export function buildLasso(graph: Graph, component: readonly number[], approach: Approach): Finding<number> {
  const known = new Subgraph(graph, below(graph.size));
  const { states, marks } = acceptingCycle(known, component, approach(component).at(-1)!);
  const prefix = approach(states);
  const entry = states.indexOf(prefix.pop()!);
  const rotate = <T>(items: readonly T[]): T[] => [...items.slice(entry), ...items.slice(0, entry)];
  return {
    states: [...prefix, ...rotate(states), states[entry]],
    marks: [...prefix.map(() => []), ...rotate(marks)],
    loop: prefix.length,
  };
}

/** Searches breadth-first among the states that have been named so far. */
export function approachWithin(graph: Graph): Approach {
  const known = new Subgraph(graph, below(graph.size));
  return (goals) => {
    const isGoal = memberOf(goals);
    return isGoal(0) ? [0] : shortestPath(known, 0, (edge) => isGoal(known.target(edge)));
  };
}

/** Goes to the nearest edge that visits something new until nothing is missing, and then home by any way. */
function acceptingCycle(
  graph: Graph,
  component: readonly number[],
  home: number,
): { states: number[]; marks: number[][] } {
  const inside = new Subgraph(graph, memberOf(component));
  const states = [home];
  const marks: number[][] = [];
  let missing = Array.from({ length: graph.sets }, (_, set) => set);
  let accepted = false;
  const visits = (edge: number, set: number): boolean => ((inside.marks(edge, set >> 5) >> set) & 1) === 1;
  const extend = (path: readonly number[], lastMarks: number[]): void => {
    for (const state of path.slice(1)) states.push(state);
    while (marks.length < states.length - 2) marks.push([]);
    marks.push(lastMarks);
  };

  while (!accepted || missing.length > 0) {
    let gained: number[] = [];
    const path = shortestPath(inside, states.at(-1)!, (edge) => {
      gained = missing.filter((set) => visits(edge, set));
      return gained.length > 0 || (!accepted && inside.accepting);
    });
    accepted ||= inside.accepting;
    missing = missing.filter((set) => !gained.includes(set));
    extend(path, gained);
  }
  if (states.at(-1) !== home)
    extend(
      shortestPath(graph, states.at(-1)!, (edge) => graph.target(edge) === home),
      [],
    );
  return { states: states.slice(0, -1), marks };
}

/** The shortest path that ends with a goal edge. Among one state's edges, one back to the start is preferred. */
function shortestPath(graph: Graph, start: number, isGoal: (edge: number) => boolean): number[] {
  /** Each state's parent, plus one. */
  const parents = new Int32Array(graph.size);
  const queue = [start];
  parents[start] = start + 1;
  for (const state of queue) {
    const edges = Array.from({ length: graph.expand(state) }, (_, edge) => edge);
    const goal = edges.find((edge) => graph.target(edge) === start && isGoal(edge)) ?? edges.find(isGoal);
    if (goal !== undefined) {
      const path = [graph.target(goal), state];
      while (path.at(-1) !== start) path.push(parents[path.at(-1)!] - 1);
      return path.reverse();
    }
    for (const target of edges.map((edge) => graph.target(edge))) {
      if (parents[target] !== 0) continue;
      parents[target] = state + 1;
      queue.push(target);
    }
  }
  throw new Error("A component is not connected.");
}

function below(size: number): (state: number) => boolean {
  return (state) => state < size;
}

export function memberOf(states: readonly number[]): (state: number) => boolean {
  const members = new Uint8Array(states.reduce((a, b) => Math.max(a, b)) + 1);
  for (const state of states) members[state] = 1;
  return (state) => members[state] === 1;
}
