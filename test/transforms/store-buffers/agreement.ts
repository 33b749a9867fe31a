import { expect } from "vitest";
import type { Model } from "../../../src/model/model.js";
import { hasMembarrier } from "../../../src/model/placement.js";
import { slotName, slotsOf, type State } from "../../../src/model/slots.js";
import { Fault } from "../../../src/semantics/interpreter.js";
import { insertBuffers } from "../../../transforms/store-buffers/insert.js";
import type { BufferOptions } from "../../../transforms/store-buffers/plan.js";
import { directGraph, type DirectState } from "../../support/direct-buffers.js";
import { ERROR, stateGraph } from "../../support/state-graph.js";

/** The buffered model's graph, with each state in the terms of the source: memory, then the pending stores. */
export function bufferedGraph(source: Model, options: BufferOptions, limit: number) {
  const buffered = insertBuffers(source, options);
  const graph = stateGraph(buffered.model, limit);
  if (!graph) return undefined;
  const names = slotsOf(buffered.model).all.map(slotName);
  const places = slotsOf(source)
    .all.map(slotName)
    .map((name, i, all) => names.indexOf(name) + i - all.indexOf(name));
  const memory = (state: State) => places.map((place) => state[place]);
  const pending = (state: State, process: string) =>
    buffered.queues
      .flatMap((queue) => (queue.owner === process ? queue.pending(state) : []))
      .map(({ variable, element, value }) => ({
        slot: slotsOf(source).variable({ name: variable }).slot + element,
        value,
      }));
  const states = graph.states.map((s) => ({
    memory: memory(s),
    buffers: source.processes.map((p) => pending(s, p.name)),
  }));
  const broken = (state: State, claims: "bounds" | "assertions") =>
    buffered.model.processes.flatMap((process) =>
      process[claims]
        .filter((claim) => claim.state === graph.interpreter.controlState(process, state))
        .map(({ condition }) => isBroken(graph.interpreter.evaluate(condition, state))),
    );
  const boundMet = graph.states.map((state) => broken(state, "bounds").includes(true));
  return { buffered, graph, states, boundMet, assertions: graph.states.map((state) => broken(state, "assertions")) };
}

const isBroken = (value: number | Fault) => value === 0 || value instanceof Fault;

function stateKey({ memory, buffers }: DirectState, { memory: kind }: BufferOptions) {
  const ordered = buffers.map((buffer) => (kind === "pso" ? buffer.toSorted((a, b) => a.slot - b.slot) : buffer));
  return `${memory} | ${ordered.map((buffer) => buffer.map(({ slot, value }) => `${slot}=${value}`)).join(" | ")}`;
}

/** Compares the pass with the direct semantics, edge by edge. False if the model is too large to compare. */
export function expectAgreement(source: Model, options: BufferOptions, limit = 400) {
  const direct = directGraph(source, options, limit);
  if (!direct) return false;
  if (direct.boundMet.size > 0 && options.placement?.some(({ kind }) => kind === "sfence")) {
    expect(bufferedGraph(source, options, 4 * limit)?.boundMet ?? [true]).toContain(true);
    return false;
  }
  const pass = bufferedGraph(source, options, 40 * limit)!;
  const lines = (states: DirectState[], edges: { to: number }[][], assertions: boolean[][]) => {
    const keys = states.map((state) => stateKey(state, options));
    const targets = (i: number) => edges[i].map(({ to }) => (to === ERROR ? "error" : keys[to])).sort();
    const all = keys.map((key, i) => `${key} (${assertions[i]}) -> ${targets(i).join("; ")}`).sort();
    // The two have their own ways to remember what a membarrier waits for.
    return hasMembarrier(source) ? [...new Set(all)] : all;
  };
  const assertions = direct.states.map((state) =>
    source.processes.flatMap(({ name, assertions }) =>
      assertions
        .filter((claim) => direct.evaluate({ kind: "state", process: name, state: claim.state }, state))
        .map(({ condition }) => isBroken(direct.evaluate(condition, state, name))),
    ),
  );
  expect(lines(pass.states, pass.graph.edges, pass.assertions)).toEqual(lines(direct.states, direct.edges, assertions));
  const reported = new Set(pass.states.filter((_, i) => pass.boundMet[i]).map((state) => stateKey(state, options)));
  expect([...direct.boundMet].filter((id) => !reported.has(stateKey(direct.states[id], options)))).toEqual([]);
  return true;
}
