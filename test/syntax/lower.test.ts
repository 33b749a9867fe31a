import fc from "fast-check";
import { expect, test } from "vitest";
import { binary, conditional, globalRef, literal, localRef } from "../../src/model/build.js";
import type { Expr } from "../../src/model/expression.js";
import type { Model, Process } from "../../src/model/model.js";
import { slotName } from "../../src/model/slots.js";
import { mapProcesses, mapTransitions } from "../../src/model/traverse.js";
import { printModel } from "../../src/syntax/print.js";
import { Dice, randomDice, randomModel } from "../support/random-model.js";
import { runs } from "../support/seed.js";
import { ERROR, type StateGraph, stateGraph } from "../support/state-graph.js";
import { parse } from "./support.js";

const withGuards = (model: Model, guard: (process: Process) => Expr | undefined) =>
  mapProcesses(model, (process) =>
    mapTransitions(process, (step) => ({ ...step, guard: guard(process) ?? step.guard })),
  );

/** Adds a process in front that hides every global, and puts what DVE cannot say into guards. */
function beyondDve(model: Model, dice: Dice): Model {
  const reads: Expr[] = [
    ...[{ ...model, name: undefined }, ...model.processes].flatMap(({ name: process, variables }) =>
      variables.map(({ name, array }): Expr => ({
        kind: "variable",
        process,
        name,
        index: array ? literal(dice.below(2)) : undefined,
      })),
    ),
    ...model.channels
      .filter(({ capacity }) => capacity > 0)
      .map(({ name }): Expr => ({ kind: "length", channel: name })),
  ];
  const states = model.variables.map(({ name }) => name);
  const edges = states.map((state, i) => `${state} -> ${states[(i + 1) % states.length]} {}`);
  const [watcher] = parse(`process W { state ${states}; init g0; trans ${edges}; } system async;`).processes;
  const read = () => dice.pick(reads);
  return withGuards({ ...model, processes: [watcher, ...model.processes] }, ({ name }) =>
    name === "W" || dice.chance(0.15) ? binary(conditional(read(), read(), read()), "!=", literal(1)) : undefined,
  );
}

/** Every edge, between states that are cut down to the slots that another graph has too. */
function edgesOver(graph: StateGraph, { interpreter }: StateGraph) {
  const own = graph.interpreter.slots.all.map(slotName);
  const kept = interpreter.slots.all.map(slotName);
  const show = (id: number) =>
    id === ERROR ? "error" : graph.states[id].filter((_, slot) => kept.includes(own[slot])).join();
  const shown = graph.states.map((_, id) => show(id));
  return graph.edges.flatMap((out, from) => out.map(({ to }) => `${shown[from]} ${shown[to] ?? "error"}`)).sort();
}

function expectSameSpace(model: Model, graph = stateGraph(model)!) {
  const printed = stateGraph({ ...parse(printModel(model)), overflow: model.overflow })!;
  expect(printed.states.length).toBe(graph.states.length);
  expect(edgesOver(printed, graph)).toEqual(edgesOver(graph, printed));
}

test("the printed model has the same state space", () => {
  fc.assert(
    fc.property(randomModel(), randomDice, (plain, tape) => {
      const model = beyondDve(plain, new Dice(tape));
      const graph = stateGraph(model, 300);
      fc.pre(graph !== undefined);
      expectSameSpace(model, graph);
    }),
    runs(200),
  );
});

test("mirrors follow a write that moves its own index, and a global that a rendezvous writes twice", () => {
  const model = parse(`byte g[2], i; channel c;
    process W { state g; init g; trans g -> g {}; }
    process S { state s; init s; trans s -> s { sync c!{1, 1}; effect g[g[0]] = 1 - g[g[0]]; }, s -> s { sync c!{0, 0}; }; }
    process R { state r; init r; trans r -> r { sync c?{g[i], i}; }; }
    system async;`);
  const same = binary(globalRef("g", literal(0)), "==", globalRef("g", literal(1)));
  expectSameSpace(withGuards(model, ({ name }) => (name === "W" ? same : undefined)));
});

test.each<[Expr, string]>([
  [conditional(globalRef("flag"), globalRef("x"), literal(2)), "flag * x + (1 - flag) * 2"],
  [conditional(globalRef("x"), literal(2), literal(0)), "(x != 0) * 2"],
  [conditional(binary(globalRef("x"), "<", literal(2)), literal(0), literal(1)), "x >= 2"],
  [binary(globalRef("x"), "^", literal(1)), "(x | 1) - (x & 1)"],
  [localRef("Q", "v"), "Q_v"],
])("lowering is compact, case %#", (guard, text) => {
  const model = parse(`byte flag, x; process P { state s; init s; trans s -> s { effect flag = 1, x = 2; }; }
    process Q { byte v; state s; init s; } system async;`);
  expect(printModel(withGuards(model, () => guard))).toContain(`guard ${text};`);
});
