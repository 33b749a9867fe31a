import fc from "fast-check";
import { expect, it } from "vitest";
import { count } from "../../src/pipeline/count.js";
import { drawStates } from "../../src/pipeline/graph.js";
import { dve } from "../support/dve.js";
import { randomModel } from "../support/random-model.js";
import { runs } from "../support/seed.js";
import { fixture } from "../transforms/store-buffers/violations.js";

const matches = (text: string, pattern: RegExp) => text.match(pattern)?.length ?? 0;

it("draws the states, steps and deadlocks that the compiled search counts", async () => {
  const memories = fc.constantFrom("sc" as const, "tso" as const, "pso" as const);
  const reductions = fc.constantFrom("none" as const, "auto" as const);
  const models = randomModel({ property: true, transitions: 3 });
  const property = fc.asyncProperty(models, memories, reductions, async (model, memory, reduce) => {
    const options = { memory, reduce, threads: 1, maxStates: 500 };
    const { states, transitions, deadlocks, complete } = await count(model, {}, options);
    fc.pre(complete && states <= 500);
    const dot = await drawStates(model, {}, options, "dot");
    expect({
      states: matches(dot, /^ {2}(s\d+|error) \[/gm),
      transitions: matches(dot, /^ {2}s\d+ -> /gm),
      deadlocks: matches(dot, /(deadlock|error)\)/g),
    }).toEqual({ states, transitions, deadlocks });
  });
  await fc.assert(property, runs(40));
});

it("speaks of the user's processes, variables and buffers", async () => {
  const model = dve(`byte a[2], unused;
    process P { state s, t; init s; trans s -> t { effect a[1] = 5; }; }
    process Q { state s; init s; trans s -> s { guard a[1] == 5; effect a[0] = 1 / 0; }; }`);
  const dot = await drawStates(model, {}, { memory: "tso" }, "dot");
  const labels = Array.from(dot.matchAll(/^ {2}(.*) \[label="(.*?)"/gm), ([, what, label]) => `${what}: ${label}`);
  expect(labels).toEqual([
    "s0: (initial)\\nP.s, Q.s\\na[1] = 0",
    "s1: P.t, Q.s\\na[1] = 0\\nP buffers a[1] = 5",
    "s2: P.t, Q.s\\na[1] = 5",
    "error: (error)",
    "s0 -> s1: P:1 s → t",
    "s1 -> s2: P flushes a[1] = 5",
    "s2 -> error: Q:1 s → s\\ndivision by zero",
  ]);
});

it("marks accepting states, also in SVG", async () => {
  const model = dve("process P { state s; init s; } process N { state q; init q; accept q; trans q -> q {}; }");
  const product = { ...model, processes: [model.processes[0]], property: model.processes[1] };
  const svg = await drawStates(product, {}, {}, "svg");
  expect(Array.from(svg.matchAll(/>([^<]+)<\/text>/g), ([, text]) => text)).toEqual([
    "(initial, accepting)",
    "P.s",
    "N.q",
    "(stutter)",
  ]);
});

it("refuses a large state space, and names the limit", async () => {
  const { model } = fixture("bakery");
  await expect(drawStates(model, {}, { memory: "pso" }, "svg")).rejects.toThrow(/for SVG is \d+ states/);
  await expect(drawStates(model, {}, { memory: "pso" }, "dot")).rejects.toThrow("for DOT is 2,000 states");
});
