import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { SCHEDULES } from "../../src/circuit/options.js";
import { check, parse, type Request } from "../../src/index.js";
import { HARD } from "../engines/bounded/hard-model.js";

const peterson = parse(readFileSync("fixtures/peterson.dve"));
const CADICAL = { engine: "bounded", solver: "cadical" } as const;

it.each(SCHEDULES)("gives the embedded solver's answers with the schedule %s", async (schedule) => {
  const properties: Request[] = [{ invariants: ["P_0.CS + P_1.CS < 2"] }, { ltl: ["G (P_0.CS -> F P_1.CS)"] }];
  const verdicts = [];
  for (const property of properties) {
    for (const memory of ["sc", "pso"] as const) {
      const { verdict, limit } = await check(peterson, { ...property, ...CADICAL, memory, schedule, bound: 14 });
      verdicts.push(limit ?? verdict);
    }
  }
  expect(verdicts).toEqual(["bound", "violated", "violated", "violated"]);
});

it.each<[string, () => Request]>([
  ["time", () => ({ timeout: 1 })],
  ["interrupted", () => ({ signal: AbortSignal.timeout(1000) })],
  ["memory", () => ({ maxMemory: 2 ** 20 })],
])("ends the program at the limit %s", async (limit, request) => {
  expect(await check(HARD, { ...CADICAL, ...request() })).toMatchObject({ verdict: "inconclusive", limit });
  const children = () => readFileSync(`/proc/self/task/${process.pid}/children`, "utf8");
  await expect.poll(children, { timeout: 10_000 }).toBe("");
});
