import { components } from "../../src/analysis/components.js";
import { any, inState } from "../../src/model/build.js";
import type { Expr } from "../../src/model/expression.js";
import type { Process, Transition } from "../../src/model/model.js";
import { mapExpressions, outgoing, rewrite } from "../../src/model/traverse.js";

/** Tells the edges inside a component with an accepting state. From some point on, an accepted run takes no other. */
export function recurrentEdges(property: Process): (edge: Transition) => boolean {
  const edges = outgoing(property);
  const accepting = new Set(property.accepting);
  const found = components(property.states, (state) => edges.get(state)!.map(({ to }) => to));
  const wanted = found.filter((members) => members.some((state) => accepting.has(state)));
  const componentOf = new Map(wanted.flatMap((members) => members.map((state) => [state, members])));
  return ({ from, to }) => componentOf.has(from) && componentOf.get(from) === componentOf.get(to);
}

/** The property process over copies of its states. What it asserts or tests of a state applies to each copy. */
export function overCopies(
  property: Process,
  copiesOf: (state: string) => string[],
  transitions: readonly Transition[],
): Process {
  const anyCopy = (expr: Expr): Expr =>
    rewrite(expr, (node) =>
      node.kind === "state" && node.process === property.name
        ? any(copiesOf(node.state).map((copy) => inState(property.name, copy)))
        : node,
    );
  return {
    ...property,
    states: property.states.flatMap(copiesOf),
    transitions: transitions.map((transition) => mapExpressions(transition, anyCopy)),
    assertions: property.assertions.flatMap((claim) =>
      copiesOf(claim.state).map((state) => ({ ...claim, state, condition: anyCopy(claim.condition) })),
    ),
  };
}
