import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { check, exportTo, litmus, parse, repair, transform } from "../../../src/index.js";
import { checkText } from "../../../src/report/check-text.js";
import { insertBuffers } from "../../../transforms/store-buffers/insert.js";
import { slotsNeeded } from "../../../transforms/store-buffers/summary/demand.js";
import { dve } from "../../support/dve.js";

/** A process that takes these steps in turn, for ever or once. */
function steps(name: string, bodies: string[], { once = false, more = "" } = {}) {
  const next = (i: number) => (once ? i + 1 : (i + 1) % bodies.length);
  const states = [...bodies.keys(), bodies.length].map((i) => `s${i}`);
  const transitions = bodies.map((body, i) => `s${i} -> s${next(i)} { ${body} }`);
  return `process ${name} { byte r; state ${states}; init s0; ${more} trans ${transitions}; }`;
}

const stores = (...writes: string[]) => writes.map((write) => `effect ${write};`);
const proved = { verdict: "holds", exact: true, properties: [{ proof: { states: expect.any(Number) } }] };

describe("a loop that stores without a fence", () => {
  const brackets = dve(`byte open, busy; ${steps("P", stores("open = 1", "busy = 1", "busy = 0", "open = 0"))}`);
  const invariants = ["busy imply open"];
  const placement = "sfence P:2\nsfence P:4";

  it("is proved by default, and not at a depth that is given", async () => {
    expect(await check(brackets, { invariants, memory: "tso" })).toMatchObject({
      ...proved,
      depth: expect.any(Number),
    });
    expect(await check(brackets, { invariants, memory: "tso", depth: 2 })).toMatchObject({ exact: false });
  });

  it("is proved under pso with its store fences, and needs both", async () => {
    expect(await check(brackets, { invariants, memory: "pso", placement })).toMatchObject(proved);
    for (const one of placement.split("\n")) {
      const printed = transform(brackets, { memory: "pso", depth: "unbounded", precision: 0, placement: one });
      expect((await check(printed, { invariants, reduce: "none" })).verdict).toBe("violated");
    }
  });

  it("is printed as plain DVE, which asserts that the slots are enough", async () => {
    const printed = (slots?) => exportTo("dve", brackets, { memory: "tso", depth: "unbounded", slots });
    expect((await check(parse(await printed()), { invariants, reduce: "none" })).verdict).toBe("holds");
    expect((await check(parse(await printed(3)), { reduce: "none" })).violation!.message).toContain("out_of_slots_P");
  });

  it("keeps its bounded answer, and says how to go on, if the further work runs out", async () => {
    const result = await check(brackets, { invariants, memory: "tso", maxStates: 20 });
    expect(result).toMatchObject({ verdict: "holds", exact: false, depth: 2, limit: undefined });
    expect(checkText(result)).toMatch(/up to depth 2 only[^]*--depth\sauto/);
  });

  it("has no summary with store fences and a formula that counts steps", () => {
    const request = { memory: "pso", depth: "unbounded", placement, ltl: ["X open == 0"] } as const;
    expect(() => transform(brackets, request)).toThrow("counts steps");
  });
});

describe("a loop that stores many different values", () => {
  const counter = (body: string) => dve(`byte x; ${steps("P", [body])}`);
  const request = { invariants: ["x < 30"], memory: "tso" } as const;

  it.each([4, 8, 20])("is found to need as many slots: %i", (values) => {
    const model = counter(`effect r = (r + 1) % ${values}, x = r;`);
    expect(slotsNeeded(insertBuffers(model, { memory: "tso", depth: 1 }), ["P"])).toBe(values);
  });

  it("is proved by a larger summary where one has room", async () => {
    expect(await check(counter("effect r = (r + 1) % 8, x = r;"), request)).toMatchObject(proved);
  });

  it("is settled by deep buffers if it ends", async () => {
    const result = await check(counter("guard r < 29; effect r = r + 1, x = r;"), request);
    expect(result).toMatchObject({ verdict: "holds", exact: true, properties: [{ proof: undefined }] });
  });
});

describe("a violation that needs eight pending stores", () => {
  // The reader starts once the writer has stopped, and still sees that many changes.
  const model = dve(`byte x;
    process W { state run, stop; init run; trans run -> run { effect x = 1 - x; }, run -> stop {}; }
    process R { byte last, n; state wait, look; init wait; trans wait -> look { guard W.stop; effect last = x; },
      look -> look { guard x != last and n < 8; effect last = x, n = n + 1; }; }`);
  const request = { invariants: ["R->n < 8"], memory: "tso" } as const;

  it("is found by default", async () => {
    expect(await check(model, request)).toMatchObject({ verdict: "violated", exact: true });
  });

  it("is repaired by default", async () => {
    const result = await repair(model, { ...request, using: "fence" });
    expect(result).toMatchObject({ verdict: "repaired", cost: 1, minimum: true, exact: true });
  });
});

it("shows no alarm, and proves with a finer summary what rests on a count", async () => {
  const model = dve(`byte x, y; ${steps("P", stores("x = 1", "x = 0", "x = 1", "x = 0"), { once: true })}
    ${steps("Q", ["guard r < 3 and x; effect r = r + 1;", "guard not x;"])} ${steps("Z", stores("y = 1", "y = 0"))}`);
  const result = await check(model, { invariants: ["Q->r + y < 4"], memory: "tso", depth: "auto" });
  expect(result).toMatchObject({ ...proved, violation: undefined });
  expect(result.properties[0].proof!.precision).toBe(1);
});

describe.each(["tso", "pso"] as const)("liveness under %s", (memory) => {
  it("knows that a repeated store cannot hold a later one up for ever", async () => {
    const model =
      dve(`byte x; process P { state a, b, c; init a; trans a -> b { effect x = 1; }, b -> a { effect x = 0; },
      a -> c { effect x = 2; }; }`);
    expect(await check(model, { memory, ltl: ["G (P.c -> F x == 2)"] })).toMatchObject(proved);
  });

  it("takes a queue that never drains to be fair", async () => {
    const model = dve(`byte x; ${steps("P", stores("x = 1", "x = 0"))}`);
    const printed = transform(model, { memory, depth: "unbounded", ltl: ["GF (P.s1 and x == 1)"] });
    expect((await check(printed, { reduce: "none" })).verdict).toBe("violated");
  });

  it("lets no store starve a rendezvous", async () => {
    const model = dve(`byte x; channel c; ${steps("Q", ["sync c!;"], { once: true })}
      process P { state s; init s; trans s -> s { effect x = 1; }, s -> s { sync c?; effect x = 1; }; }`);
    expect(await check(model, { memory, ltl: ["F Q.s1"], fair: true })).toMatchObject({
      verdict: "holds",
      exact: true,
    });
  });
});

it("gives an exact answer for a litmus test whose loop keeps storing", async () => {
  const text = readFileSync("fixtures/litmus/heartbeat.litmus");
  expect(await litmus(text)).toMatchObject({ verdict: "Always", exact: true, states: { length: 2 } });
});
