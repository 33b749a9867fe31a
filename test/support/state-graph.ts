import type { Model } from "../../src/model/model.js";
import type { State } from "../../src/model/slots.js";
import { Fault, Interpreter, type Step } from "../../src/semantics/interpreter.js";

/** The target of an edge that fails. */
export const ERROR = -1;

export interface StateGraph {
  interpreter: Interpreter;
  /** In breadth-first order, without the error state. */
  states: State[];
  edges: { step: Step; to: number }[][];
}

/** The interpreter's whole state space, or undefined if it has more than `limit` states. */
export function stateGraph(model: Model, limit = 3000): StateGraph | undefined {
  const interpreter = new Interpreter(model);
  const states: State[] = [];
  const ids = new Map<string, number>();
  const idOf = (state: State | Fault) => {
    if (state instanceof Fault) return ERROR;
    const key = state.join();
    if (!ids.has(key)) ids.set(key, states.push(state) - 1);
    return ids.get(key)!;
  };
  idOf(interpreter.initial);
  const edges = [];
  for (const state of states) {
    if (states.length > limit) return undefined;
    edges.push(interpreter.steps(state).map((step) => ({ step, to: idOf(interpreter.fire(state, step)) })));
  }
  return { interpreter, states, edges };
}

export function reachesError({ edges }: StateGraph) {
  return edges.some((out) => out.some(({ to }) => to === ERROR));
}

/** The figures that `explore` gives. */
export function countGraph(graph: StateGraph) {
  const error = Number(reachesError(graph));
  return {
    states: graph.states.length + error,
    transitions: graph.edges.reduce((sum, out) => sum + out.length, 0),
    deadlocks: graph.edges.filter((out) => out.length === 0).length + error,
  };
}

/** The length of a shortest path to each state. */
export function depths({ edges }: StateGraph) {
  const found = [0];
  edges.forEach((out, from) => out.forEach(({ to }) => to !== ERROR && (found[to] ??= found[from] + 1)));
  return found;
}
