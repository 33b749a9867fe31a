import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { type Keep, ONLY_DEADLOCKS } from "../../../src/analysis/order/keep.js";
import { explore } from "../../../src/engines/explicit/explore.js";
import { inState } from "../../../src/model/build.js";
import type { Model } from "../../../src/model/model.js";
import { parseModel } from "../../../src/syntax/parse.js";
import { printModel } from "../../../src/syntax/print.js";
import { assumeWeakFairness } from "../../../transforms/fairness/assume.js";
import { explanationText, stickyOrigins } from "../../../transforms/reduction/explain.js";
import { privateGlobals } from "../../../transforms/reduction/private.js";
import { reduce, type Reduction, soundReductions } from "../../../transforms/reduction/reduce.js";
import { insertBuffers } from "../../../transforms/store-buffers/insert.js";
import { hasAcceptingCycle } from "../../support/accepting-cycle.js";
import { EFFORT, runs } from "../../support/seed.js";
import { countGraph, stateGraph } from "../../support/state-graph.js";
import { fairEndings } from "./outcomes.js";
import { scanningScenario } from "./scanning.js";
import { randomScenario } from "./scenario.js";

const SAFETY: Keep = { ...ONLY_DEADLOCKS, errors: true };
const LTL = { atoms: [], stutterInvariant: true, flushFairness: false, weakFairness: false };

const parse = (text: string) => parseModel({ name: "model.dve", text });
const fixture = (name: string) => parse(readFileSync(`fixtures/reduction/${name}.dve`, "utf8"));
const states = async (model: Model) => (await explore(model, { threads: 1 })).states;

function reduced(model: Model, names: Reduction[], keep: Keep, memory: "sc" | "pso" = "sc") {
  return reduce(insertBuffers(model, { memory, depth: 1 }), names, keep);
}

test.each([
  ["sort.5", 100],
  ["leader.5", 100],
  ["arbiter.4", 10],
])("%s shrinks at least %i times", async (name, factor) => {
  const model = fixture(name);
  const small = await states(reduced(model, ["static"], ONLY_DEADLOCKS).model);
  expect(await states(model)).toBeGreaterThan(factor * small);
});

test("sort needs no sticky transition, and the ring one for each node", () => {
  const { explanation } = reduced(fixture("sort.5"), ["static"], SAFETY);
  expect(stickyOrigins(explanation).size).toBe(0);
  expect(explanationText(explanation)).toMatch(/Source:7 count -> pick +Source->sent \+ +no uncovered cycle lowers/);
  expect(stickyOrigins(reduced(fixture("leader.4"), ["static"], SAFETY).explanation).size).toBe(4);
});

test.each(["i>f i>c c>i i>d d>f2", "i>f i>c0 c0>c1 c1>c0 c1>f2 c1>d2 d2>f4 i>d d>f3"])(
  "the automaton %s keeps its violation beside an invisible loop",
  (edges) => {
    const names = [...new Set(edges.split(/[ >]/))];
    const finals = names.filter((name) => name.startsWith("f"));
    const transitions = [
      ...edges.split(" ").map((edge) => `${edge.replace(">", " -> ")} { guard not p; }`),
      ...finals.map((name) => `${name} -> ${name} { guard p; }`),
    ];
    const model = parse(`byte p;
    process Setter { state a, b; init a; trans a -> b { effect p = 1; }; }
    process Idler { state a; init a; trans a -> a {}; }
    process Never { state ${names}; init i; accept ${finals}; trans ${transitions}; }
    system async property Never;`);
    expect(hasAcceptingCycle(stateGraph(reduced(model, ["static"], { ...SAFETY, temporal: LTL }).model)!)).toBe(true);
    expect(soundReductions(model, SAFETY)).not.toContain("static");
    expect(() => reduced(model, ["static"], SAFETY)).toThrow("a property process may count steps");
  },
);

test("under weak fairness, a receiver may starve because the senders are at times both away", () => {
  const sender = (name: string) => `process ${name} { state a, b; init a; trans a -> b {}, b -> a { sync c!; }; }`;
  const model = parse(`channel c; ${sender("A")} ${sender("B")}
    process Greedy { state a; init a; trans a -> a { sync c?; }; }
    process Patient { state a, b; init a; trans a -> b { sync c?; }; }
    system async;`);
  const observed = [inState("Patient", "b")];
  const small = reduced(model, ["static"], { ...SAFETY, observed, temporal: { ...LTL, weakFairness: true } }).model;
  expect(fairEndings(stateGraph(assumeWeakFairness(small, model))!, observed)).toEqual([false, true, true, true]);
});

const WRITER = parse(`byte x, own, tally;
  process W { state a, b; init a; trans a -> b { effect x = 1, own = 1; }, b -> a { guard x == 0; }; }
  process R { byte seen; state a, b; init a; trans
    a -> b { effect seen = x, tally = (tally + 1) % 4; }, b -> a { guard seen; effect x = 0; }; }
  system async;`);

test("a store is ample unless flush fairness alone is assumed, and a flush is never sticky for a cycle", () => {
  const verdict = (keep: Keep) => explanationText(reduced(WRITER, ["static"], keep, "pso").explanation);
  expect(verdict(SAFETY)).toMatch(/W:1 a -> b +ample/);
  expect(verdict(SAFETY)).not.toMatch(/flush \S+ +sticky/);
  expect(verdict({ ...SAFETY, temporal: { ...LTL, flushFairness: true } })).toMatch(/W:1 a -> b +sticky +a fair run/);
  expect(verdict({ ...SAFETY, temporal: { ...LTL, flushFairness: true, weakFairness: true } })).toMatch(
    /W:1 a -> b +ample/,
  );
});

test("each pass says what it did, and the model what it keeps", () => {
  expect([...privateGlobals(WRITER, SAFETY)]).toEqual(["own", "tally"]);
  expect(privateGlobals(WRITER, { ...SAFETY, temporal: { ...LTL, stutterInvariant: false } }).size).toBe(0);
  const { model, explanation } = reduced(WRITER, ["slice", "dead", "static"], {
    ...SAFETY,
    observed: [inState("R", "b")],
  });
  expect(explanation).toMatchObject({ sliced: ["own", "tally"], dead: ["R->seen"] });
  expect(explanationText(explanation)).toMatch(/R:1 a -> b +sticky +the property reads R.b/);
  expect(explanationText(explanation)).toMatch(/W:2 b -> a +ordinary +it conflicts with R on x/);
  expect(printModel(model)).toMatch(/^\/\/ Reduced by slice, dead, static.*invariants over: R.b/s);
});

test(
  "a reduced model has the same state space when printed and when compiled",
  { timeout: 120_000 * EFFORT },
  async () => {
    const memories = ["sc", "sc", "tso", "pso"] as const;
    const scenarios = fc.oneof(randomScenario(memories), scanningScenario(memories));
    const same = fc.asyncProperty(scenarios, async ({ model: source, options }) => {
      const { model, explanation } = reduce(
        insertBuffers(source, options),
        ["slice", "dead", "static", "stale"],
        SAFETY,
      );
      expect(explanationText(explanation)).toContain("static: ");
      const graph = stateGraph(model, 300);
      if (!graph) return;
      expect(await explore(model, { threads: 1 })).toMatchObject(countGraph(graph));
      const printed = { ...parse(printModel(model)), overflow: model.overflow };
      expect(await explore(printed, { threads: 1 })).toMatchObject(countGraph(graph));
    });
    await fc.assert(same, runs(30));
  },
);

test("a value is stale once no process is between its write and its read", async () => {
  const user = (id: number) =>
    `process P${id} { state a, b; init a; trans a -> b { effect x = ${id}; }, b -> a { guard x > 0; }; }`;
  const model = parse(`byte x; ${user(1)} ${user(2)} system async;`);
  // With both in a, x may be 0, 1 or 2.
  expect(await states(reduced(model, ["stale"], SAFETY).model)).toBe((await states(model)) - 2);
});

test("a store that nobody is about to read stays in its queue", async () => {
  const model = parse(`byte x;
    process W { state a, b, c; init a; trans a -> b { effect x = 1; }, b -> c { guard R.b; }; }
    process R { state a, b; init a; trans a -> a {}, a -> b { guard W.c; }, b -> a { guard x; }; } system async;`);
  expect(await states(reduced(model, [], SAFETY, "pso").model)).toBe(3);
  expect(await states(reduced(model, ["static"], SAFETY, "pso").model)).toBe(2);
});
