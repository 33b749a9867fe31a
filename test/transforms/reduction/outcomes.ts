// What a state graph says of a model, found by brute force.
import { components } from "../../../src/analysis/components.js";
import type { Expr } from "../../../src/model/expression.js";
import type { Process } from "../../../src/model/model.js";
import type { Step } from "../../../src/semantics/interpreter.js";
import { ERROR, type StateGraph } from "../../support/state-graph.js";

/** For each state, a number with a bit for each condition that holds there. */
export function labels({ interpreter, states }: StateGraph, conditions: readonly Expr[]) {
  return states.map((state) =>
    conditions.reduce((bits, c) => 2 * bits + Number(interpreter.evaluate(c, state) !== 0), 0),
  );
}

export function deadlocks({ states, edges }: StateGraph) {
  return states.flatMap((state, i) => (edges[i].length === 0 ? [state.join()] : [])).sort();
}

/** The processes with a claim that is false, or fails, in some state. */
export function broken({ interpreter, states }: StateGraph, kind: "assertions" | "bounds") {
  const breaks = (process: Process) =>
    process[kind].some(({ state: at, condition }) =>
      states.some((state) => {
        if (interpreter.controlState(process, state) !== at) return false;
        const value = interpreter.evaluate(condition, state);
        return typeof value !== "number" || value === 0;
      }),
    );
  return interpreter.model.processes.filter(breaks).map(({ name }) => name);
}

/** The components with a cycle that stay among the given states, each with its arcs. */
export function cyclesWithin({ edges }: StateGraph, inside: (state: number) => boolean) {
  const arcs = (from: number) => edges[from].filter(({ to }) => to !== ERROR && inside(to));
  return components([...edges.keys()].filter(inside), (from) => arcs(from).map(({ to }) => to))
    .map((members) => new Set(members))
    .map((members) =>
      [...members].flatMap((from) => arcs(from).flatMap(({ to, step }) => (members.has(to) ? { from, step } : []))),
    )
    .filter((inner) => inner.length > 0);
}

/** The sets of labels that a fair run can end up staying within, and the labels of the deadlocks. */
export function fairEndings(graph: StateGraph, conditions: readonly Expr[]) {
  const { interpreter, states, edges } = graph;
  const label = labels(graph, conditions);
  const visits = (set: number, from: number, { moves }: Step) =>
    moves.some(({ transition }) => transition.marks?.includes(set)) ||
    interpreter.evaluate(interpreter.model.acceptance[set].states, states[from]) !== 0;
  const isFair = (arcs: { from: number; step: Step }[]) =>
    interpreter.model.acceptance.every((_, set) => arcs.some(({ from, step }) => visits(set, from, step)));
  return Array.from({ length: 2 ** (2 ** conditions.length) }, (_, allowed) => {
    const inside = (state: number) => ((allowed >> label[state]) & 1) === 1;
    return edges.some((out, state) => out.length === 0 && inside(state)) || cyclesWithin(graph, inside).some(isFair);
  });
}

/**
 * Follows every run of the reduced graph in the full one, by the origins of its steps, and throws if that cannot be
 * done. Returns the pairs of states that the runs reach.
 */
export function liftRuns(reduced: StateGraph, full: StateGraph) {
  const same = (a: Step, b: Step) =>
    a.moves.length === b.moves.length && a.moves.every((m, i) => m.transition.origin === b.moves[i].transition.origin);
  const pairs = new Map([["0,0", [0, 0]]]);
  for (const [here, there] of pairs.values()) {
    if (reduced.edges[here].length === 0 && full.edges[there].length > 0) throw new Error("A deadlock was invented.");
    for (const { step, to } of reduced.edges[here]) {
      const twin = full.edges[there].find((edge) => same(edge.step, step));
      if (!twin || (twin.to === ERROR) !== (to === ERROR)) throw new Error("A step was invented.");
      if (to !== ERROR) pairs.set(`${to},${twin.to}`, [to, twin.to]);
    }
  }
  return [...pairs.values()];
}
