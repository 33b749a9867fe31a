import { components } from "../analysis/components.js";
import { ALL_PENDING, type Automaton, type Edge } from "./automaton.js";

/** An automaton's promises as a model states them: accepting states, and sets of edges where those do not suffice. */
export interface Acceptance {
  readonly accepting: ReadonlySet<number>;
  readonly sets: number;
  readonly marks: ReadonlyMap<Edge, readonly number[]>;
}

interface Arc {
  readonly from: number;
  readonly edge: Edge;
}

/** The accepting states of one component, and the promises that a cycle through them could still put off. */
interface Choice {
  readonly states: readonly number[];
  readonly promises: readonly bigint[];
}

/** A run ends up in one component, so different components can use the same sets for different promises. */
export function acceptanceOf(automaton: Automaton): Acceptance {
  const chosen = components(automaton.keys(), (state) => automaton[state].map(({ to }) => to))
    .map((members) => innerArcs(automaton, members))
    .filter((arcs) => arcs.some(({ edge }) => edge.pending !== ALL_PENDING))
    .map((arcs) => ({ arcs, ...bestChoice(arcs) }));
  const sets = chosen.reduce((most, { promises }) => Math.max(most, promises.length), 0);
  const indices = Array.from({ length: sets }, (_, set) => set);
  const marks = new Map<Edge, number[]>();
  for (const { arcs, promises } of chosen) {
    for (const { edge } of arcs) {
      const visited = indices.filter((set) => !(edge.pending & (promises[set] ?? 0n)));
      if (visited.length > 0) marks.set(edge, visited);
    }
  }
  return { accepting: new Set(chosen.flatMap(({ states }) => states)), sets, marks };
}

function innerArcs(automaton: Automaton, members: readonly number[]): Arc[] {
  const inside = new Set(members);
  return members.flatMap((from) => automaton[from].filter(({ to }) => inside.has(to)).map((edge) => ({ from, edge })));
}

/** An accepted run keeps each promise infinitely often, so it visits the sources, and the targets, of those edges. */
function bestChoice(arcs: readonly Arc[]): Choice {
  const promises = promisesOf(arcs);
  const keeping = promises.map((promise) => arcs.filter(({ edge }) => !(edge.pending & promise)));
  const candidates = (keeping.length > 0 ? keeping : [arcs]).flatMap((some) => [
    new Set(some.map(({ from }) => from)),
    new Set(some.map(({ edge }) => edge.to)),
  ]);
  const dodging = promises.map((promise) => statesOnCycles(arcs.filter(({ edge }) => edge.pending & promise)));
  const choices = candidates.map((states) => ({
    states: [...states],
    promises: promises.filter((_, i) => dodging[i].some((state) => states.has(state))),
  }));
  return choices.sort((a, b) => a.promises.length - b.promises.length || a.states.length - b.states.length)[0];
}

/** One bit for each promise that some edge puts off. */
function promisesOf(arcs: readonly Arc[]): bigint[] {
  const pendings = arcs.map(({ edge }) => edge.pending).filter((pending) => pending !== ALL_PENDING);
  const promises: bigint[] = [];
  for (let rest = pendings.reduce((a, b) => a | b); rest !== 0n; rest &= rest - 1n) promises.push(rest & -rest);
  // Any bit will do to tell the edges with ALL_PENDING from the others.
  return promises.length === 0 && pendings.length < arcs.length ? [1n] : promises;
}

function statesOnCycles(arcs: readonly Arc[]): number[] {
  const successors = new Map(arcs.map(({ from }): [number, number[]] => [from, []]));
  for (const { from, edge } of arcs) successors.get(from)!.push(edge.to);
  const successorsOf = (state: number): number[] => successors.get(state) ?? [];
  return components(successors.keys(), successorsOf)
    .filter(([first, ...others]) => others.length > 0 || successorsOf(first).includes(first))
    .flat();
}
