import { components } from "../../src/analysis/components.js";
import type { Step } from "../../src/semantics/interpreter.js";
import { ERROR, type StateGraph } from "./state-graph.js";

/** Whether the product has a cycle through an accepting state and every acceptance set, by the definition. */
export function hasAcceptingCycle({ interpreter, states, edges }: StateGraph) {
  const { property, acceptance } = interpreter.model;
  const successors = (state: number) => edges[state].map(({ to }) => to).filter((to) => to !== ERROR);
  const bears = ({ moves, property }: Step, set: number) =>
    [...moves, property].some((move) => move?.transition.marks?.includes(set));
  return components([0], successors).some((members) => {
    const inside = new Set(members);
    const arcs = members.flatMap((from) =>
      edges[from].filter(({ to }) => inside.has(to)).map(({ step }) => ({ state: states[from], step })),
    );
    return (
      arcs.some(({ state }) => property!.accepting.includes(interpreter.controlState(property!, state))) &&
      acceptance.every((set, i) =>
        arcs.some(({ state, step }) => bears(step, i) || interpreter.evaluate(set.states, state)),
      )
    );
  });
}

/** Whether the property process reaches a state with an assertion, as a monitor does after a bad prefix. */
export function reachesBadState({ interpreter, states }: StateGraph) {
  const property = interpreter.model.property!;
  return states.some((state) =>
    property.assertions.some((bad) => bad.state === interpreter.controlState(property, state)),
  );
}
