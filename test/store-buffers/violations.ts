import { readFileSync } from "node:fs";
import type { Counterexample, Trace } from "../../src/checker/result.js";
import type { Model } from "../../src/model/model.js";
import { parseExpression, parseModel } from "../../src/syntax/parse.js";
import { ERROR, type StateGraph, stateGraph } from "../support/state-graph.js";

export const parse = (text: string) => parseModel({ name: "m.dve", text: `${text}\nsystem async;` });

/** A fixture, with the invariant that its opening comment names. */
export function fixture(name: string) {
  const text = readFileSync(new URL(`../../fixtures/${name}.dve`, import.meta.url), "utf8");
  return { model: parseModel({ name: `${name}.dve`, text }), invariant: /--invariant '(.*)'/.exec(text)![1] };
}

export function shortestTrace({ states, edges }: StateGraph, goal: number): Trace {
  if (goal === 0) return { states: [states[0]], steps: [] };
  const parent = edges.findIndex((out) => out.some(({ to }) => to === goal));
  const before = shortestTrace({ states, edges } as StateGraph, parent);
  const { step } = edges[parent].find(({ to }) => to === goal)!;
  return { states: goal === ERROR ? before.states : [...before.states, states[goal]], steps: [...before.steps, step] };
}

export function violation(model: Model, text: string): Counterexample | undefined {
  const invariant = parseExpression({ name: "invariant", text }, model);
  const graph = stateGraph(model, 50_000)!;
  const goal = graph.states.findIndex((state) => graph.interpreter.evaluate(invariant, state) === 0);
  return goal < 0 ? undefined : { cause: { kind: "invariant", invariant }, trace: shortestTrace(graph, goal) };
}
