import { any, inState } from "../../src/model/build.js";
import type { Expr } from "../../src/model/expression.js";
import type { Process, Transition } from "../../src/model/model.js";
import { mapExpressions, rewrite } from "../../src/model/traverse.js";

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
