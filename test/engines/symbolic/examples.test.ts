import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { check, explore, parse } from "../../../src/index.js";

const copies = (n: number, process: (i: number) => string, globals = "") =>
  parse(
    `${globals} ${Array.from({ length: n }, (_, i) => `process P${i} { ${process(i)} }`).join("\n")} system async;`,
  );
const best = (n: number) => copies(n, () => "state a, b, c; init a; trans a -> b {}, a -> c {}, b -> a {}, c -> a {};");
const worst = (n: number) => copies(n, () => "state a, b, c; init a; trans a -> b {}, a -> c {};");

describe("the models of the paper on ImProviso", () => {
  it.each([3, 100])("with %i processes", async (n) => {
    const states = async (model: ReturnType<typeof parse>, reduce?: ["improviso"]) => {
      const result = await explore(model, { engine: "symbolic", reduce });
      return BigInt(result.statesExact ?? result.states);
    };
    const size = BigInt(n);
    expect([await states(best(n)), await states(worst(n))]).toEqual([3n ** size, 3n ** size]);
    expect(await states(best(n), ["improviso"])).toBe(2n * size + 1n);
    expect(await states(worst(n), ["improviso"])).toBe(2n ** (size + 1n) - 1n);
  });
});

describe("a space that only diagrams can hold", () => {
  const model = worst(60);

  it("is counted exactly with no engine named", async () => {
    expect(await explore(model, { threads: 1 })).toMatchObject({
      engine: "symbolic",
      complete: true,
      statesExact: String(3n ** 60n),
      transitionsExact: String(2n * 60n * 3n ** 59n),
      deadlocksExact: String(2n ** 60n),
    });
  });

  it("has its violations traced, through a sum over all processes", async () => {
    const sum = Array.from({ length: 60 }, (_, i) => `P${i}.c`).join(" + ");
    const { violation } = await check(model, { engine: "symbolic", invariants: [`${sum} < 55`] });
    expect(violation?.prefix).toHaveLength(55);
  });

  it("still ends at the limit of states", async () => {
    const result = await explore(model, { engine: "symbolic", maxStates: 1_000_000 });
    expect(result).toMatchObject({ complete: false, limit: "states" });
  });
});

describe("a space that diagrams cannot hold", () => {
  const mixing = (i: number) =>
    `state s; init s; trans s -> s { effect x[${i}] = (x[${i}] * 31 + x[${(i + 1) % 4}] + 1) % 30011; };`;
  const model = copies(4, mixing, "int x[4];");
  const limitWith = async (limits: object) => (await explore(model, { engine: "symbolic", ...limits })).limit;

  it("ends at each limit, and reports progress", async () => {
    expect(await limitWith({ maxMemory: 2 ** 21 })).toBe("memory");
    expect(await limitWith({ timeout: 0.1 })).toBe("time");
    const controller = new AbortController();
    expect(await limitWith({ signal: controller.signal, onProgress: () => controller.abort() })).toBe("interrupted");
  });
});

it("gives the right verdict or none, wherever memory runs out", async () => {
  const model = parse(readFileSync("fixtures/peterson.dve"));
  const [ltl, ctl] = [["G F P_0.CS"], ["AG EF P_0.CS", "AG AF P_0.CS"]];
  const outcomes = new Set<string>();
  for (let maxMemory = 2 ** 16; maxMemory < 2 ** 23; maxMemory += maxMemory >> 1) {
    const { properties } = await check(model, { engine: "symbolic", memory: "pso", depth: 1, ltl, ctl, maxMemory });
    for (const [i, { verdict, limit }] of properties.entries()) outcomes.add(`${i} ${limit ?? verdict}`);
  }
  expect([...outcomes].sort()).toEqual(["0 memory", "0 violated", "1 holds", "1 memory", "2 memory", "2 violated"]);
});

it("shifts a long queue without trying every content", async () => {
  const queue = parse(`channel {byte} c[20];
    process S { state s; init s; trans s -> s { sync c!1; }, s -> s { sync c!2; }, s -> s { sync c!3; }; }
    process R { byte v; state s; init s; trans s -> s { sync c?v; }; } system async;`);
  expect((await explore(queue, { engine: "symbolic" })).states).toBe((4 * (3 ** 21 - 1)) / 2);
});

it("takes as many levels as it promises, and refuses more", async () => {
  const filling = (cells: number) =>
    parse(`byte a[${cells}]; process P { state s, t; init s; trans
      s -> t { effect ${Array.from({ length: cells }, (_, i) => `a[${i}] = 1`).join()}; }; } system async;`);
  const { violation } = await check(filling(1499), { ctl: ["AG (a[0] == 1 -> EF a[1498] == 0)"] });
  expect(violation).toMatchObject({ kind: "ctl", prefix: [{ to: "t" }] });
  await expect(explore(filling(1500), { engine: "symbolic" })).rejects.toThrow(/at most 1500/);
});
