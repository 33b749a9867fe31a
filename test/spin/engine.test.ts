import { describe, expect, test } from "vitest";
import { check, explore, parse } from "../../src/index.js";
import { testAgreement } from "../support/agreement.js";

const CASES = Number(process.env.CASES ?? 4);

describe.each([1, 2])("--engine spin --threads %i", (threads) =>
  testAgreement({ engine: "spin", threads }, { errorState: true }, CASES, 100 * threads),
);

/** One path of 250,000 steps. */
const long = parse(`int a, b; process P { state s; init s; trans s -> s { guard b < 499 or a < 499;
  effect a = (a + 1) % 500, b = b + (a == 0); }; } system async;`);

test("a search that is too deep for pan starts again", async () => {
  expect(await explore(long, { engine: "spin" })).toMatchObject({ states: 250_000, deadlocks: 1, complete: true });
  expect(await check(long, { engine: "spin", invariants: ["b < 500"] })).toMatchObject({
    verdict: "holds",
    states: 250_000,
  });
});

test("too little memory is no proof", async () => {
  const found = await check(long, { engine: "spin", invariants: ["a + b < 998"], maxMemory: 2 ** 22 });
  expect(found).toMatchObject({ verdict: "inconclusive", limit: "memory" });
});

test.each(["/", "%"])(
  "a run that ends in %s by zero is a violation, though Spin's replay dies there",
  async (operator) => {
    const model = parse(`byte g[2]; process P { state s, t; init s;
    trans s -> t { effect g[g[0] % 2] = g[0] ${operator} g[g[0]]; }; } system async;`);
    const request = { engine: "spin", reduce: "none", memory: "tso", depth: 2, ltl: ["F G ! P.t"] } as const;
    expect(await check(model, request)).toMatchObject({ verdict: "violated" });
  },
);
