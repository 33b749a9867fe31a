import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { printPins } from "../../src/export/pins.js";
import { exportTo, parse } from "../../src/index.js";
import type { Expr } from "../../src/model/expression.js";
import { allProcesses } from "../../src/model/traverse.js";
import { conditionsOf } from "../../src/semantics/conditions.js";
import { randomCases } from "../support/agreement.js";
import { scratchFolder } from "../support/command.js";
import { countGraph, stateGraph } from "../support/state-graph.js";
import { CASES } from "./cases.js";

const cwd = scratchFolder();
const run = (program: string, ...args: string[]) => execFileSync(program, args, { cwd, encoding: "utf8" });

beforeAll(() => void run("gcc", "-O1", "-c", "-o", "host.o", resolve("test/spin/pins-host.c")));

/** The figures of the search, and for each label the number of states in which it is true. */
function search(plugin: string, optimisation = "-O0") {
  writeFileSync(join(cwd, "model.c"), plugin);
  run("gcc", "-Wall", "-Wextra", "-Werror", optimisation, "-o", "search", "model.c", "host.o");
  return JSON.parse(run("./search"));
}

const cases = [
  ...CASES.filter(({ model }) => stateGraph(model, 1500)),
  ...randomCases(Number(process.env.CASES ?? 24)).map(({ seed, model }) => ({
    name: `random model ${seed}`,
    model,
    invariants: [],
  })),
];

test.each(cases)("the plug-in has the interpreter's counts and labels for $name", ({ model, invariants = [] }) => {
  const found = search(printPins(model, { invariants, deadlock: false }));
  const graph = stateGraph(model)!;
  const satisfying = (conditions: readonly Expr[]) =>
    graph.states.filter((state) =>
      conditions
        .map((one) => graph.interpreter.evaluate(one, state))
        .every((value) => typeof value === "number" && value),
    ).length;
  expect(found).toMatchObject({
    ...countGraph(graph),
    safe: satisfying([...invariants, ...conditionsOf(allProcesses(model), "assertions")]),
    exact: satisfying(conditionsOf(model.processes, "bounds")),
  });
});

test("the user's text is only in strings, and end states are a label", async () => {
  const model = parse(`int main = -1, safe = -1; process exit { state f, s; init f; /*@ end s */
    trans f -> s { effect main = main * 256 << 1; }; } system async;`);
  const notes = ['*/ #include "missing.h" ??/', "two\nlines \\", "\u00e9\u{1f600}"];
  const plugin = await exportTo("pins", { ...model, notes }, { invariants: ["main == safe"] });
  expect(plugin.replace(/"[^"\n]*"/g, "")).not.toMatch(/main|exit|missing/);
  expect(search(plugin, "-O2")).toEqual({
    states: 2,
    transitions: 1,
    deadlocks: 1,
    valid_end_state: 1,
    safe: 1,
    exact: 2,
  });
});
