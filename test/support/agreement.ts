// What every engine that runs another program must have in common with the interpreter and with our own search.

import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { check, explore, parse, print, repair, type Request } from "../../src/index.js";
import type { Diagnostic } from "../../src/model/diagnostic.js";
import type { Model } from "../../src/model/model.js";
import { printExpression } from "../../src/syntax/print.js";
import { randomModelWithConditions } from "./random-model.js";
import { countGraph, reachesError, stateGraph } from "./state-graph.js";

// The models are small, so optimising their C would take longer than the searches.
process.env.CFLAGS ??= "-O0";

export const fixture = (name: string) => parse(readFileSync(`fixtures/${name}.dve`), { name });
export const MUTEX = { invariants: ["not (P_0.CS and P_1.CS)"] };

/** What a tool cannot do. It must then refuse, or leave the figure out. */
export interface Lacks {
  cycles?: boolean;
  transitions?: boolean;
  errorState?: boolean;
}

const FEATURES = [{}, { errors: false }, { errors: false, assertions: true }, { errors: false, property: true }];

/** Each has from 6 to 1,500 states. */
export function randomCases(count: number, offset = 0) {
  return Array.from({ length: count }, (_, i) => {
    const worthwhile = randomModelWithConditions(FEATURES[i % FEATURES.length]).filter(
      ({ model }) => (stateGraph(model, 1500)?.states.length ?? 0) > 5,
    );
    const seed = 1000 * Number(process.env.SEED ?? 1) + offset + i;
    const [{ model, conditions }] = fc.sample(worthwhile, { seed, numRuns: 1 });
    return { seed, model, conditions: conditions.map((condition) => `(${printExpression(condition)})`) };
  });
}

export function testAgreement(engine: Request, lacks: Lacks, random: number, offset = 0) {
  const settings = { ...engine, maxMemory: 2 ** 29 };
  const failures: string[] = [];
  const theirs = {
    ...settings,
    onWarning: ({ code, message, hint }: Diagnostic) =>
      void (code === "tool-failed" && failures.push(`${message} ${hint}`)),
  };
  const ours = { engine: "explicit", threads: 1 } as const;

  async function expectCounts(model: Model, request = {}) {
    const { states, transitions, deadlocks, error } = await explore(model, { ...request, ...ours });
    const counting = explore(model, { ...request, ...theirs });
    if (error && (lacks.errorState || (model.property && engine.engine === "divine"))) {
      return expect(counting).rejects.toThrow(/error state/);
    }
    expect(await counting, failures.splice(0).join() + print(model)).toMatchObject({
      ...{ states, error, complete: true, engine: engine.engine },
      transitions: lacks.transitions ? NaN : transitions,
      deadlocks: lacks.transitions || (model.property && engine.engine === "spin") ? NaN : deadlocks,
    });
  }

  async function expectVerdict(model: Model, request: Request) {
    const same = { ...(request.memory && { depth: 1 }), ...request, reduce: "none" } as const;
    const expected = await check(model, { ...same, ...ours });
    const found = await check(model, { ...same, ...theirs }).catch((refusal: Error) => refusal);
    if (found instanceof Error)
      return expect([lacks.cycles, found.message]).toEqual([true, expect.stringMatching(/liveness/)]);
    const { verdict, exact, states } = expected;
    const counted = verdict === "holds" && !request.ltl && !model.property;
    const shown = `${failures.splice(0).join()}${JSON.stringify(request)}\n${print(model)}`;
    expect(found, shown).toMatchObject({ verdict, exact, ...(counted && { states }) });
  }

  test("counts Peterson's states under tso", () => expectCounts(fixture("peterson"), { memory: "tso" }));

  test.each<[string, string, Request]>([
    ["a violation", "peterson", { memory: "pso", ...MUTEX }],
    ["an exact proof", "message-passing", { memory: "tso", depth: 4 }],
    ["a proof that meets the bound", "peterson", { memory: "tso", depth: 1, invariants: ["turn < 2"] }],
    ["a deadlock", "two-writes", { memory: "pso", deadlock: true }],
    ["a bad prefix", "peterson", { memory: "pso", ltl: ["G (P_0.CS -> X not P_1.CS)"] }],
    ["a lasso", "peterson", { memory: "pso", ltl: ["G F P_0.CS"] }],
    ["liveness that holds", "peterson", { memory: "pso", ltl: ["G (P_0.wait -> F P_0.CS)"] }],
  ])("agrees on %s", (_, name, request) => expectVerdict(fixture(name), request));

  test("finds a minimum repair", async () => {
    const request = { memory: "tso", depth: 2, using: "fence", ...MUTEX } as const;
    const { verdict, cost, minimum, exact } = await repair(fixture("peterson"), { ...request, ...ours });
    expect(verdict).toBe("repaired");
    const found = await repair(fixture("peterson"), { ...request, ...theirs });
    expect(found, failures.join()).toMatchObject({ verdict, cost, minimum, exact, engine: engine.engine });
    expect(await check(fixture("peterson"), { memory: "tso", ...MUTEX, placement: found.placement })).toMatchObject({
      verdict: "holds",
    });
  });

  test.each(randomCases(random, offset))(
    "agrees on the random model $seed",
    async ({ seed, model, conditions: [p, q] }) => {
      const graph = stateGraph(model, 1500)!;
      expect(await explore(model, ours)).toMatchObject({ ...countGraph(graph), error: reachesError(graph) });
      await expectCounts(model);
      const requests = [
        { deadlock: true },
        { invariants: [`${p} or ${q}`] },
        { ltl: [`G (${p} -> F ${q})`] },
        { ltl: [`${p} W ${q}`] },
        {},
      ];
      await expectVerdict(model, requests[seed % requests.length]);
    },
  );

  test.each(randomRepairs(Math.ceil(random / 4), offset))(
    "agrees on the repair of random threads %#",
    async (text, invariant) => {
      const request = { memory: "pso", depth: 1, invariants: [invariant] } as const;
      const { verdict, cost, minimum } = await repair(parse(text), { ...request, ...ours });
      expect(await repair(parse(text), { ...request, ...theirs }), text).toMatchObject({ verdict, cost, minimum });
    },
  );
}

/** Two threads that each raise a flag and read the other's, among random accesses. Both must not read 0. */
function randomRepairs(count: number, offset: number) {
  const noise = fc.array(fc.constantFrom("z = 1", "z = 2", "n = z", "n = x", "y = 1"), { maxLength: 2 });
  const thread = (name: string, effects: string[]) =>
    `process ${name} { byte r, n; state ${[...effects, ""].map((_, i) => `s${i}`)}; init s0;
       trans ${effects.map((effect, i) => `s${i} -> s${i + 1} { effect ${effect}; }`)}; }`;
  const seed = Number(process.env.SEED ?? 1) + offset;
  return fc
    .sample(fc.tuple(noise, noise), { seed, numRuns: count })
    .map(([a, b]) => [
      `byte x, y, z; ${thread("A", ["x = 1", ...a, "r = y + 1"])} ${thread("B", ["y = 1", ...b, "r = x + 1"])} system async;`,
      "A->r != 1 or B->r != 1",
    ]);
}
