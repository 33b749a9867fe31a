import type { Process } from "../../model/model.js";

/** The states of a property process that lie on a cycle through an accepting state. */
export function candidateStates({ accepting, transitions }: Process): ReadonlySet<string> {
  const forward = new Map<string, string[]>();
  const backward = new Map<string, string[]>();
  for (const { from, to } of transitions) {
    (forward.get(from) ?? forward.set(from, []).get(from)!).push(to);
    (backward.get(to) ?? backward.set(to, []).get(to)!).push(from);
  }
  const candidates = new Set<string>();
  for (const state of accepting) {
    if (candidates.has(state)) continue;
    const before = reachable(backward, state);
    for (const after of reachable(forward, state)) if (before.has(after)) candidates.add(after);
  }
  return candidates;
}

/** In one step or more. */
function reachable(edges: ReadonlyMap<string, readonly string[]>, start: string): Set<string> {
  const seen = new Set(edges.get(start));
  for (const state of seen) for (const next of edges.get(state) ?? []) seen.add(next);
  return seen;
}
