import { components } from "../analysis/components.js";
import { ALL_PENDING, type Automaton, type Edge, isSubset, joinEdges, subsumeEdges, unfold } from "./automaton.js";
import { type Labels, NEVER } from "./labels.js";

/** Simulation compares every edge with every other, several times over. */
const MOST_EDGES_TO_SIMULATE = 400;

/** An automaton for the same language. Edges outside its accepting components have `ALL_PENDING`. */
export function simplify(automaton: Automaton, labels: Labels): Automaton {
  const pruned = prune(automaton, labels);
  if (size(pruned) > MOST_EDGES_TO_SIMULATE) return pruned;
  const reduced = prune(quotient(pruned, labels), labels);
  return size(reduced) < size(pruned) ? simplify(reduced, labels) : reduced;
}

function size(automaton: Automaton): number {
  return automaton.reduce((sum, edges) => sum + edges.length, 0);
}

/** Removes the states from which no run is accepted. */
function prune(automaton: Automaton, labels: Labels): Automaton {
  const live = new Set<number>();
  const kept: Edge[][] = [];
  for (const members of components(automaton.keys(), (state) => automaton[state].map(({ to }) => to))) {
    const inside = new Set(members);
    const edges = members.flatMap((state) => automaton[state]);
    const neverKept = edges.reduce((set, edge) => (inside.has(edge.to) ? set & edge.pending : set), ALL_PENDING);
    const accepting = neverKept === 0n;
    if (accepting || edges.some(({ to }) => live.has(to))) members.forEach((state) => live.add(state));
    for (const state of members) {
      kept[state] = automaton[state]
        .filter(({ to }) => live.has(to))
        .map((edge) => (accepting && inside.has(edge.to) ? edge : { ...edge, pending: ALL_PENDING }));
    }
  }
  return unfold(0, (state) => joinEdges(kept[state], labels));
}

/** Merges the states that simulate each other, and drops the edges that a simulating one makes needless. */
function quotient(automaton: Automaton, labels: Labels): Automaton {
  const simulates = directSimulation(automaton, labels);
  const leader = automaton.map((_, q) => automaton.findIndex((_, r) => simulates[q][r] && simulates[r][q]));
  return unfold(0, (state) => {
    const redirected = automaton[state].map((edge) => ({ ...edge, to: leader[edge.to] }));
    return subsumeEdges(joinEdges(redirected, labels), labels, (better, worse) => simulates[better][worse]);
  });
}

/** `[r][q]` is true if r can answer each edge of q with one that puts off no more, and so on for ever. */
function directSimulation(automaton: Automaton, labels: Labels): boolean[][] {
  const simulates = automaton.map(() => automaton.map(() => true));
  const answers = (r: number, edge: Edge): boolean => {
    const answering = automaton[r].filter(
      ({ to, pending }) => simulates[to][edge.to] && isSubset(pending, edge.pending),
    );
    return answering.reduce((left, { label }) => labels.without(left, label), edge.label) === NEVER;
  };
  for (let changed = true; changed;) {
    changed = false;
    // Differences spread from the end of the automaton to its start.
    for (let r = automaton.length - 1; r >= 0; r--) {
      for (let q = automaton.length - 1; q >= 0; q--) {
        if (!simulates[r][q] || automaton[q].every((edge) => answers(r, edge))) continue;
        simulates[r][q] = false;
        changed = true;
      }
    }
  }
  return simulates;
}
