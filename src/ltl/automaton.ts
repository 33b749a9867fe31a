import { type Label, type Labels, NEVER } from "./labels.js";

/**
 * A transition-based generalised Büchi automaton, as the edges out of each state. State 0 is initial. A run is accepted
 * unless it puts some promise off for ever.
 */
export type Automaton = readonly (readonly Edge[])[];

export interface Edge<Target = number> {
  readonly label: Label;
  readonly to: Target;
  /** A bit for each promise that this edge puts off. */
  readonly pending: bigint;
}

/** Every promise. It is for edges that no accepted run takes infinitely often. */
export const ALL_PENDING = -1n;

export function isSubset(a: bigint, b: bigint): boolean {
  return (a & b) === a;
}

/** Joins the edges that differ only in their labels, and drops those that no letter enables. */
export function joinEdges<Target>(edges: readonly Edge<Target>[], labels: Labels): Edge<Target>[] {
  const joined = new Map<string, Edge<Target>>();
  for (const edge of edges) {
    if (edge.label === NEVER) continue;
    const key = `${edge.to} ${edge.pending}`;
    joined.set(key, { ...edge, label: labels.or(edge.label, joined.get(key)?.label ?? NEVER) });
  }
  return [...joined.values()];
}

/** Takes from each edge the letters on which another one does at least as well. `covers` must be a partial order. */
export function subsumeEdges<Target>(
  edges: readonly Edge<Target>[],
  labels: Labels,
  covers: (better: Target, worse: Target) => boolean,
): Edge<Target>[] {
  const narrowed = edges.map((edge) => {
    const better = edges.filter((o) => o !== edge && isSubset(o.pending, edge.pending) && covers(o.to, edge.to));
    return { ...edge, label: better.reduce((label, other) => labels.without(label, other.label), edge.label) };
  });
  return narrowed.filter(({ label }) => label !== NEVER);
}

/** Numbers what can be reached from the initial state, breadth first. */
export function unfold<State>(initial: State, edgesOf: (state: State) => readonly Edge<State>[]): Automaton {
  const numbers = new Map([[initial, 0]]);
  const automaton: Edge[][] = [];
  for (const state of numbers.keys()) {
    const edges = edgesOf(state);
    for (const { to } of edges) if (!numbers.has(to)) numbers.set(to, numbers.size);
    automaton.push(edges.map((edge) => ({ ...edge, to: numbers.get(edge.to)! })));
  }
  return automaton;
}
