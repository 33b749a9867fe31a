import { describe, expect, test } from "vitest";
import { reductionsFor } from "../../../../src/engines/explicit/reduction/rounds.js";
import { check, explore, InputError, parse, repair, type Request, transform } from "../../../../src/index.js";
import { orderFor } from "../../../../src/pipeline/passes.js";
import { insertBuffers } from "../../../../transforms/store-buffers/insert.js";
import { dve } from "../../../support/dve.js";
import { search } from "../../../support/search.js";
import { combinations, nameOf, requestOf } from "./combinations.js";

const copies = (count: number, body: (i: number) => string) =>
  Array.from({ length: count }, (_, i) => `process P${i} { ${body(i)} }`).join("\n");
const statesOf = async (text: string, request: Request) => (await explore(dve(text), { ...request, depth: 1 })).states;

const FORK = "state s0, s1, s2; init s0; trans s0 -> s1 {}, s0 -> s2 {}";
const BEST = copies(5, () => `${FORK}, s1 -> s0 {}, s2 -> s0 {};`);
const WORST = copies(5, () => `${FORK};`);

test.each([
  ["Best", { reduce: "none" }, 243],
  ["Best", { reduce: ["twophase"] }, 11],
  ["Best", { reduce: ["improviso"] }, 11],
  ["Best", { reduce: ["twophase", "selective"] }, 1],
  ["Worst", { reduce: ["ample"] }, 63],
  ["Worst", { reduce: ["twophase"] }, 243],
  ["Worst", { reduce: ["improviso"] }, 63],
] as [string, Request, number][])("%s(5) with %j", async (name, request, states) => {
  expect(await statesOf(name === "Best" ? BEST : WORST, request)).toBe(states);
});

/** Both accept (not p)+ p^w. A proviso that ran on the product would miss that. */
describe.each(["i f, i c, c i, i d, d f2", "i f, i c0, c0 c1, c1 c0, c1 f2, c1 d2, d2 f4, i d, d f3"])(
  "the automaton %s",
  (edges) => {
    const pairs = edges.split(", ").map((edge) => edge.split(" "));
    const states = [...new Set(pairs.flat())];
    const final = states.filter((state) => state.startsWith("f"));
    const transitions = [
      ...pairs.map(([from, to]) => `${from} -> ${to} { guard p == 0; }`),
      ...final.map((state) => `${state} -> ${state} { guard p == 1; }`),
    ];
    const model = parse(`byte p;
    process Idle { state s; init s; trans s -> s {}; }
    process Set { state s, t; init s; trans s -> t { effect p = 1; }; }
    process Never { state ${states}; init i; accept ${final}; trans ${transitions}; }
    system async property Never;`);

    test("finds the violation under every combination", async () => {
      const temporal = { atoms: [], stutterInvariant: true, flushFairness: false, weakFairness: false };
      const keep = { observed: [], temporal, deadlock: false, errors: true, bounds: false };
      const subject = { model, buffered: insertBuffers(model, { memory: "sc", depth: 1 }), keep };
      for (const combination of combinations(true)) {
        const reduction = [...reductionsFor(orderFor(subject, combination.method, true), combination)].at(-1);
        const { verdict } = await search(model, { invariants: [], deadlock: false }, { reduction });
        expect(verdict, nameOf(combination)).toBe("violated");
      }
    });
  },
);

describe("a violation is found under every combination", () => {
  const IDLE = "process Idle { state s, t; init s; trans s -> t {}, t -> s {}; }";
  test.each([
    ["behind an idle loop", `${IDLE} process Q { state a, b; init a; assert b: 0; trans a -> b {}; }`, {}],
    [
      "of an assertion that holds only until another process moves",
      `byte x; process P { state a, b; init a; assert a: x == 0; trans a -> b {}; }
       process Q { state a, b, c; init a; trans a -> b {}, b -> c { effect x = 1; }; }`,
      {},
    ],
    [
      "in a guard that fails before a part that is false",
      `byte i, a[1], no; process P { state s, t; init s; trans s -> s { guard a[i] == 0 and no; }, s -> t {}; }
       process Q { state a, b, c; init a; trans a -> b {}, b -> c { effect i = 1; }; }`,
      {},
    ],
    [
      "in a committed state with no way out",
      `${IDLE} process Q { state a, b, c; init a; commit c; trans a -> b {}, b -> c {}; }`,
      { deadlock: true },
    ],
    [
      "by a process that is disabled only while two others are busy",
      `byte busy[2]; process Q { state a, b; init a; trans a -> b { guard busy[0] == 0 or busy[1] == 0; }; }
       ${copies(2, (i) => `state a, b; init a; trans a -> b { effect busy[${i}] = 1; }, b -> a { effect busy[${i}] = 0; };`)}`,
      { ltl: ["F Q.b"], fair: true },
    ],
    [
      "on a run that never makes a store",
      `byte x; ${IDLE} process P { state a, b; init a; trans a -> b { effect x = 1; }; }`,
      { ltl: ["F x == 1"], memory: "pso" },
    ],
  ] as [string, string, Request][])("%s", async (_, text, request) => {
    expect((await check(dve(text), { ...request, reduce: "none" })).verdict).toBe("violated");
    for (const combination of combinations(!!request.ltl)) {
      const { verdict } = await check(dve(text), { ...request, ...requestOf(combination) });
      expect(verdict, nameOf(combination)).toBe("violated");
    }
  });
});

test("local state graphs show that increments commute", async () => {
  const text = `byte n; ${copies(4, () => "state a, b, c; init a; trans a -> b { effect n = (n + 1) % 4; }, b -> c {};")}`;
  for (const name of ["stubborn", "static"] as const) {
    expect(await statesOf(text, { reduce: [name] })).toBeGreaterThan(16);
    expect(await statesOf(text, { reduce: [name, "lssa"] })).toBe(9);
  }
});

describe("an under-approximation", () => {
  const model = dve(copies(6, () => "state a, b, c; init a; trans a -> b {}, b -> c {};"));
  const all = (state: string) => Array.from({ length: 6 }, (_, i) => `P${i}.${state}`).join(" and ");
  test.each(["A", "B"] as const)(
    "%s finds a violation early, and says holds only when it is exact",
    async (underApproximate) => {
      const request = { reduce: ["ample"], underApproximate, seed: 3 } as const;
      expect(await check(model, { ...request, invariants: [`not (${all("c")})`] })).toMatchObject({
        verdict: "violated",
        states: 13,
      });
      expect((await check(model, { ...request, invariants: [`not (${all("b")})`] })).verdict).toBe("violated");
      const invariants = ["P0.a + P0.b + P0.c == 1"];
      expect((await check(model, { ...request, invariants })).verdict).toBe("holds");
      expect((await check(model, { ...request, invariants: [`not (${all("b")})`], maxStates: 20 })).verdict).toBe(
        "inconclusive",
      );
    },
  );
});

test.each([
  [{ reduce: ["stubborn"], ltl: ["X P0.s1"] }, "counts steps"],
  [{ reduce: ["ample"], proviso: "safe", ltl: ["G F P0.s1"] }, "cannot decide liveness"],
  [{ reduce: ["cluster"], proviso: "closed", ltl: ["F P0.s1"] }, "cannot decide liveness"],
  [{ reduce: ["selective"], algorithm: "nested", fair: true, ltl: ["F P0.s1"] }, "skips the states"],
  [{ reduce: ["static", "stubborn"] }, "both choose"],
  [{ reduce: ["twophase"], proviso: "stack" }, "its own way"],
  [{ reduce: ["dead"], proviso: "stack" }, "no such reduction"],
  [{ reduce: ["lssa"] }, "only refines"],
  [{ underApproximate: "B", proviso: "stack" }, "a proviso of its own"],
] as [Request, string][])("%j is refused", async (request, reason) => {
  const refusal = await check(dve(BEST), request).catch((failure) => failure);
  expect(refusal).toBeInstanceOf(InputError);
  expect(refusal.message).toContain(reason);
});

test("no model can carry a reduction that needs the search", () => {
  expect(() => transform(dve(BEST), { reduce: ["stubborn"] })).toThrow("acts during a search");
});

test("a repair costs the same under a named method", async () => {
  const enter = (i: number) =>
    `state a, b, CS; init a; trans a -> b { effect flag[${i}] = 1; }, b -> CS { guard not flag[${1 - i}]; };`;
  const model = dve(`byte flag[2]; ${copies(2, enter)}`);
  const request = { invariants: ["not (P0.CS and P1.CS)"], reduce: ["stubborn"], proviso: "level" } as const;
  expect(await repair(model, request)).toMatchObject({ verdict: "repaired", cost: 2 });
});

describe("a ring of philosophers", () => {
  const ring = (n: number) =>
    dve(
      `byte fork[${n}]; ${copies(
        n,
        (i) => `state think, one, eat, done; init think; trans
      think -> one { guard fork[${i}] == 0; effect fork[${i}] = 1; },
      one -> eat { guard fork[${(i + 1) % n}] == 0; effect fork[${(i + 1) % n}] = 1; },
      eat -> done { effect fork[${i}] = 0; }, done -> think { effect fork[${(i + 1) % n}] = 0; };`,
      )}`,
    );

  test("is too large for auto to go on without stubborn sets", async () => {
    const result = await explore(ring(20), { reduce: "auto", maxStates: 100_000 });
    expect(result).toMatchObject({ complete: true, deadlocks: 1 });
  });

  test("has the same stubborn sets on any number of threads", async () => {
    const request = { reduce: ["stubborn"], proviso: "sticky" } as const;
    const [alone, together] = [
      await explore(ring(13), { ...request, threads: 1 }),
      await explore(ring(13), { ...request, threads: 3 }),
    ];
    expect(alone.states).toBeGreaterThan(60_000);
    expect(together).toEqual(alone);
  });
});

describe("a violation is found before the reduced system is searched", () => {
  const counters = copies(
    6,
    (i) => `state s; init s; trans s -> s { effect x = (x * 7 + y + ${i}) % 251, y = x + 1; };`,
  );
  const endless = `byte x, y; int n; process N { state s; init s; trans s -> s { effect n = (n + x) % 30000; }; } ${counters}`;
  const ways = combinations(false).filter(
    ({ method, proviso, lssa, underApproximate }) => !lssa && !underApproximate && (!proviso || method === "stubborn"),
  );

  test.each(ways.map((way) => [nameOf(way), way] as const))("under %s", async (_, way) => {
    const cycles = way.proviso !== "safe" && way.proviso !== "closed";
    for (const property of [{ invariants: ["x != 9"] }, ...(cycles ? [{ ltl: ["F x == 251"] }] : [])]) {
      const result = await check(dve(endless), { ...requestOf(way), ...property, maxStates: 50_000, threads: 1 });
      expect(result.verdict).toBe("violated");
    }
  });

  test("where only the walk of the proviso is deep enough to meet it", async () => {
    const text = copies(4, () => "int n; state s; init s; trans s -> s { guard n < 600; effect n = n + 1; };");
    const request = { invariants: ["P0->n < 600 or P1->n + P2->n + P3->n < 0"], maxStates: 30_000 };
    const result = await check(dve(text), { ...request, reduce: ["stubborn"], proviso: "stack" });
    expect(result.verdict).toBe("violated");
  });
});
