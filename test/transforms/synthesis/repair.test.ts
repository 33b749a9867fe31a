import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { parseFormula } from "../../../src/ltl/parse.js";
import { itemKey } from "../../../src/model/placement.js";
import { check } from "../../../src/pipeline/check.js";
import { repair, type RepairOptions } from "../../../src/pipeline/repair.js";
import { repairText } from "../../../src/report/repair-text.js";
import { parseExpression, parseModel } from "../../../src/syntax/parse.js";
import { parsePlacement } from "../../../transforms/store-buffers/placement-file.js";
import { hazardIntervals } from "../../../transforms/synthesis/intervals.js";

function problem(text: string, property: { invariant?: string; ltl?: string }) {
  const source = { name: "model.dve", text };
  const model = parseModel(source);
  const specification = {
    invariants: property.invariant ? [parseExpression({ name: "invariant", text: property.invariant }, model)] : [],
    formulas: property.ltl ? [parseFormula({ name: "ltl", text: property.ltl }, model)] : [],
  };
  const run = async (options: RepairOptions = {}) => {
    const result = await repair(model, specification, options);
    return { ...result, keys: result.placement.map(itemKey), text: repairText(result, source) };
  };
  return { model, specification, run, place: (text: string) => parsePlacement({ name: "placement", text }, model) };
}

const fixture = (name: string) => readFileSync(`fixtures/${name}.dve`, "utf8");
const MUTEX = { invariant: "P_0.CS + P_1.CS < 2" };
const peterson = problem(fixture("peterson"), MUTEX);
const message = problem(fixture("message-passing"), { invariant: "Consumer.done imply Consumer->received == 42" });
const oneWrite = (property: Parameters<typeof problem>[1]) =>
  problem("byte x; process P { state a, b; init a; trans a -> b { effect x = 1; }; } system async;", property);

describe("verdicts", () => {
  it("needs nothing where the model is correct", async () => {
    const result = await message.run({ memory: "tso" });
    expect(result).toMatchObject({ verdict: "already-correct", placement: [], minimum: true, exact: true, cost: 0 });
  });

  it.each(["minimum", "hazard"] as const)("reports a model that is wrong under SC, with %s", async (strategy) => {
    const { verdict, obstacle, text } = await oneWrite({ invariant: "x == 0" }).run({ strategy });
    expect([verdict, obstacle?.reason, obstacle?.violation.prefix.length]).toEqual(["unrepairable", "sc", 1]);
    expect(text).toContain("wrong even under sc");
  });

  it.each(["minimum", "hazard"] as const)("mends a delay that only the property sees, with %s", async (strategy) => {
    const { run } = oneWrite({ invariant: "P.b imply x == 1" });
    expect((await run({ strategy })).keys).toEqual(["atomic x P:1"]);
    const { obstacle, text } = await run({ strategy, using: "fence" });
    expect([obstacle?.reason, obstacle?.suggestions.map(itemKey)]).toEqual(["fences", ["atomic x P:1"]]);
    expect(text).toContain("--using atomic");
  });

  it("finds no repair by store fences, though with all of them a short queue hides the violation", async () => {
    const side = (name: string, mine: string, theirs: string) => `process ${name} { state a, b, c, d, e; init a; trans
      a -> b { effect ${mine} = 1; }, b -> c { effect log_${mine} = 1; }, c -> d { effect log_${mine} = 2; },
      d -> e { guard ${theirs} == 0; }; }`;
    const text = `byte x, y, log_x, log_y; ${side("P", "x", "y")} ${side("Q", "y", "x")} system async;`;
    const result = await problem(text, { invariant: "P.e + Q.e < 2" }).run({ using: "sfence" });
    expect(result).toMatchObject({ verdict: "unrepairable", exact: true, placement: [] });
  });

  it("counts a run-time error that no automaton lets a search reach", async () => {
    const text = fixture("message-passing").replace("received = data", "received = 42 / data");
    expect((await problem(text, { ltl: "Producer.start" }).run()).keys).toEqual(["atomic data Producer:1"]);
  });

  it("leaves a write buffered where an atomic one would break the formula", async () => {
    const text = `byte x, y;
      process P { state a, b, c; init a; trans a -> b { effect x = 1; }, b -> c { effect y = 1; }; } system async;`;
    const { run, place } = problem(text, { ltl: "G (P.c -> x == 1) && (G (P.b -> x == 1) -> G (P.c -> y == 1))" });
    const choices = ["atomic x P:1", "fence P:2"].map((item, i) => ({ items: place(item), cost: 1 + i }));
    // The run that flushes x at once is there under the fence too, but with x == 0 in between.
    expect((await run({ choices })).keys).toEqual(["fence P:2"]);
  });
});

it("finds the one write that matters among thirty in a step", async () => {
  const names = Array.from({ length: 30 }, (_, i) => `v${i}`);
  const text = `byte ${names};
    process P { state a, b; init a; trans a -> b { effect ${names.map((name) => `${name} = 1`)}; }; } system async;`;
  const result = await problem(text, { invariant: "P.b imply v7 == 1" }).run();
  expect(result).toMatchObject({ keys: ["atomic v7 P:1"], minimum: true, iterations: 2 });
});

describe("options", () => {
  it("weighs fences against atomic writes", async () => {
    const cheapest = async (atomic: number, fence: number) =>
      (await message.run({ using: "both", costs: { atomic, fence }, all: true }))
        .placements!.map((p) => p.map(itemKey))
        .sort();
    expect(await cheapest(2, 3)).toEqual([["atomic data Producer:1"]]);
    expect(await cheapest(3, 2)).toEqual([["fence Producer:2"]]);
    expect(await cheapest(2, 2)).toEqual([["atomic data Producer:1"], ["fence Producer:2"]]);
  });

  it("keeps the placement that it starts from, at no cost", async () => {
    const { keys, cost, items } = await peterson.run({ memory: "tso", placement: peterson.place("fence P_0:3") });
    expect([keys, cost, items.map(({ given }) => given)]).toEqual([
      ["fence P_0:3", "atomic turn P_1:2"],
      1,
      [true, false],
    ]);
  });

  it("places store fences if they are on offer", async () => {
    const choices = ["sfence Producer:1", "sfence Producer:2"].map((item) => ({ items: message.place(item), cost: 1 }));
    expect((await message.run({ choices })).keys).toEqual(["sfence Producer:2"]);
    expect((await message.run({ choices: choices.slice(0, 1) })).obstacle?.reason).toBe("choices");
  });

  it("deepens the buffers until the repair is exact", async () => {
    const text = `byte x, y, z;
      process P { state a, b, c, d; init a;
        trans a -> b { effect x = 1; }, b -> c { effect z = 1; }, c -> d { guard y == 0; }; }
      process Q { state a, b, d; init a; trans a -> b { effect y = 1; }, b -> d { guard x == 0 and z < 2; }; }
      system async;`;
    const { run } = problem(text, { invariant: "not (P.d and Q.d)" });
    expect(await run({ memory: "tso", depth: 1 })).toMatchObject({ cost: 1, exact: false });
    expect(await run({ memory: "tso", depth: "auto" })).toMatchObject({ cost: 2, exact: true, minimum: true });
  });

  it("gives a checked placement and a lower bound at a limit", async () => {
    const result = await peterson.run({ maxStates: 40, reduce: "none" });
    expect(result).toMatchObject({ verdict: "inconclusive", minimum: false, limit: "states" });
    expect(result.lowerBound).toBeLessThanOrEqual(4);
    const { verdict } = await check(peterson.model, peterson.specification, {
      memory: "pso",
      placement: result.placement,
    });
    expect(verdict).toBe("holds");
    expect(await peterson.run({ maxStates: 3 })).toMatchObject({ verdict: "inconclusive", placement: [] });
  });

  it("refuses a cost of nothing, and all placements from the heuristic", async () => {
    await expect(peterson.run({ costs: { atomic: 0 } })).rejects.toThrow("bad-cost");
    await expect(peterson.run({ costs: { atomic: 2 ** 52 } })).rejects.toThrow("bad-cost");
    await expect(peterson.run({ strategy: "hazard", all: true })).rejects.toThrow("all-needs-minimum");
  });
});

describe("the report", () => {
  it("marks the user's text, and shows what returns without each item", async () => {
    const { text, items } = await message.run({ explain: true });
    expect(text).toMatch(/^repaired under pso: 1 atomic write, a proved minimum\n[^]*buffers: +any length/);
    expect(text).toMatch(/^> 13 \| +start -> written .*<-- atomic data Producer:1$/m);
    expect(text).toContain("Without atomic data Producer:1, the invariant is violated");
    expect(items).toMatchObject([{ needed: true, place: { line: 13 }, without: { kind: "invariant" } }]);
  });

  it("shows only the marked parts of a long model, and no control characters", async () => {
    const long = "// padding\n".repeat(500) + fixture("peterson").replace("turn = 1; },", "turn = 1; }, // \x1b[2J");
    const { text } = await problem(long, MUTEX).run();
    expect(text.split("\n").length).toBeLessThan(25);
    expect(text).toContain("// \ufffd[2J");
  });

  it("names the fairness that a liveness repair assumes", async () => {
    const { text } = await oneWrite({ ltl: "F x == 1" }).run();
    expect(text).toMatch(/^already correct under pso[^]*assuming that every buffered store is flushed/);
  });
});

describe("hazard intervals", () => {
  it("counts other processes' accesses, and the property's", async () => {
    const { violation } = await check(message.model, message.specification, { memory: "pso", reduce: "none" });
    const counts = (...observed: string[]) =>
      hazardIntervals(violation!, new Set(observed)).map(
        ({ store, inconsistent }) => `${store.location} ${inconsistent}`,
      );
    expect(counts()).toEqual(["data 1", "ready 0"]);
    expect(counts("data")).toEqual(["data 2", "ready 0"]);
  });

  it("follows a store round the end of a cycle", () => {
    const store = { process: "P", transition: 1, variable: "x", element: 0, location: "x", value: 1, queue: "P:x" };
    const [first, again] = [1, 4].map((event) => ({ ...store, event }));
    const step = {
      kind: "step",
      transition: 1,
      from: "a",
      to: "a",
      changes: [],
      lost: [],
      reads: [],
      writes: [],
    } as const;
    const read = { ...store, process: "Q", from: "memory", missed: [first] } as const;
    const prefix = [{ ...step, number: 1, process: "P", pending: [first] }];
    const cycle = [
      { ...step, number: 2, process: "Q", reads: [read], pending: [first] },
      { kind: "flush", number: 3, process: "P", store: first, changes: [], pending: [] } as const,
      { ...step, number: 4, process: "P", pending: [again] },
    ];
    const intervals = hazardIntervals({ prefix, cycle }, new Set());
    expect(intervals.map(({ store, inconsistent }) => [store.event, inconsistent])).toEqual([
      [1, 1],
      [4, 1],
    ]);
  });
});
