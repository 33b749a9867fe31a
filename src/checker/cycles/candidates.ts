import { components } from "../../analysis/components.js";
import type { Process } from "../../model/model.js";
import { outgoing } from "../../model/traverse.js";

/** The states of a property process that lie on a cycle through an accepting state. */
export function candidateStates(property: Process): ReadonlySet<string> {
  const edges = outgoing(property);
  const accepting = new Set(property.accepting);
  const successors = (state: string): string[] => edges.get(state)!.map(({ to }) => to);
  const cyclic = components(property.states, successors).filter(
    ([first, ...others]) => others.length > 0 || successors(first).includes(first),
  );
  return new Set(cyclic.filter((states) => states.some((state) => accepting.has(state))).flat());
}
