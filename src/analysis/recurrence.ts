import type { Process, Transition } from "../model/model.js";
import { outgoing } from "../model/traverse.js";
import { components } from "./components.js";

/** Tells the edges inside a component with an accepting state. From some point on, an accepted run takes no other. */
export function recurrentEdges(property: Process): (edge: Transition) => boolean {
  const edges = outgoing(property);
  const accepting = new Set(property.accepting);
  const found = components(property.states, (state) => edges.get(state)!.map(({ to }) => to));
  const wanted = found.filter((members) => members.some((state) => accepting.has(state)));
  const componentOf = new Map(wanted.flatMap((members) => members.map((state) => [state, members])));
  return ({ from, to }) => componentOf.has(from) && componentOf.get(from) === componentOf.get(to);
}

/** The states of a property process that lie on a cycle through an accepting state. */
export function candidateStates(property: Process): ReadonlySet<string> {
  return new Set(property.transitions.filter(recurrentEdges(property)).map(({ from }) => from));
}
