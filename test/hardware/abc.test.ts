// ABC's pdr proves or refutes our circuits, and must agree with our own check.

import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { SCHEDULES, type ScheduleName } from "../../src/circuit/options.js";
import { check, exportTo, type FixedDepthRequest, type Model, parse, repair } from "../../src/index.js";
import { printExpression } from "../../src/syntax/print.js";
import { fencepost, scratchFolder } from "../support/command.js";
import { randomModelWithConditions } from "../support/random-model.js";
import { runs } from "../support/seed.js";

const folder = scratchFolder();
const abc = (script: string) => execFileSync("berkeley-abc", ["-c", script], { cwd: folder, encoding: "utf8" });

async function pdr(model: Model, request: FixedDepthRequest, schedule?: ScheduleName) {
  writeFileSync(join(folder, "model.aig"), await exportTo("aiger", model, { ...request, schedule }));
  const output = abc("read_aiger model.aig; pdr -T 300");
  return /Property proved/.test(output) ? "holds" : /was asserted in frame/.test(output) ? "violated" : output;
}

const fixture = (name: string) => parse(readFileSync(`fixtures/${name}`), { name });
const MUTEX = { invariants: ["P_0.CS + P_1.CS < 2"] };

describe.each(["sc", "tso", "pso"] as const)("under %s", (memory) => {
  it.each<[string, FixedDepthRequest]>([
    ["peterson.dve", MUTEX],
    ["peterson.dve", { deadlock: true }],
    ["peterson.dve", { ltl: ["G F P_0.CS"] }],
    ["dekker.dve", MUTEX],
    ["dekker.dve", { ...MUTEX, reduce: "auto" }],
    ["bakery.dve", MUTEX],
    ["anderson.dve", MUTEX],
    ["lamport-fast.dve", MUTEX],
    ["message-passing.dve", {}],
    ["two-writes.dve", {}],
  ])("%s with %j", async (name, given) => {
    const [model, request] = [fixture(name), { ...given, memory }];
    expect(await pdr(model, request)).toBe((await check(model, request)).verdict);
  });
});

it.each(SCHEDULES)("proves progress, and needs fairness for it, with the schedule %s", async (schedule) => {
  const verdictWith = (fair: boolean) => pdr(fixture("peterson.dve"), { ltl: ["G F P_0.CS"], fair }, schedule);
  expect([await verdictWith(true), await verdictWith(false)]).toEqual(["holds", "violated"]);
});

it.each(SCHEDULES)("proves a repair, and refutes it less any item, with the schedule %s", async (schedule) => {
  const model = fixture("peterson.dve");
  const { placement } = await repair(model, MUTEX);
  const verdictWith = (items: typeof placement) => pdr(model, { ...MUTEX, memory: "pso", placement: items }, schedule);
  expect(await verdictWith(placement)).toBe("holds");
  for (const item of placement) expect(await verdictWith(placement.filter((other) => other !== item))).toBe("violated");
});

it("agrees on random models, plain and buffered, under every schedule", async () => {
  const tally = { holds: 0, violated: 0 };
  const properties = [
    (a: string, b: string) => ({ invariants: [`not (${a} and ${b})`] }),
    (a: string, b: string) => ({ ltl: [`G (${a} -> F ${b})`], fair: true }),
    (a: string, b: string) => ({ ltl: [`F ${a}`], invariants: [`${a} or ${b}`] }),
    () => ({ deadlock: true }),
  ];
  const settings = fc.tuple(
    fc.constantFrom(...properties),
    fc.constantFrom("sc", "tso", "pso"),
    fc.constantFrom(...SCHEDULES),
  );
  await fc.assert(
    fc.asyncProperty(
      randomModelWithConditions({ assertions: true }, 2),
      fc.noBias(settings),
      async ({ model, conditions }, [property, memory, schedule]) => {
        const [a, b] = conditions.map((condition) => `(${printExpression(condition)})`);
        const request = { ...property(a, b), memory };
        const { verdict, properties } = await check(model, { ...request, maxStates: 500, threads: 1 });
        fc.pre(verdict !== "inconclusive" && properties.every(({ underSc }) => !underSc));
        tally[verdict as keyof typeof tally]++;
        expect(await pdr(model, request, schedule)).toBe(verdict);
      },
    ),
    runs(80),
  );
  expect(Math.min(tally.holds, tally.violated)).toBeGreaterThan(10);
});

it("takes a model without state", async () => {
  const model = parse("process P { state s; init s; } system async;");
  expect([await pdr(model, {}), await pdr(model, { deadlock: true })]).toEqual(["holds", "violated"]);
});

it("reads the names in the file that the command line writes", () => {
  const output = join(folder, "lock.aig");
  expect(fencepost(["transform", "fixtures/peterson.dve", "--invariant", "not P_0.CS", "-o", output]).status).toBe(0);
  const names = abc("read_aiger lock.aig; print_io");
  for (const name of ["P_0:idle->raised", "flag[1]", "!P_0.idle", "P_1.CS", "bad"]) expect(names).toContain(name);
});
