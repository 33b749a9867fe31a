import { expect, test } from "vitest";
import { parse, print } from "../../src/index.js";
import { compare, type Solve, solve } from "./compare.js";
import { diceFor, drawProblem, type Problem } from "./problem.js";
import { shrink } from "./shrink.js";
import { waysFor } from "./ways.js";

test("a seed gives a problem that the engines agree on", async () => {
  const dice = diceFor(1);
  const problem = drawProblem(dice);
  expect(print(drawProblem(diceFor(1)).model)).toBe(print(problem.model));
  expect((await compare(problem, waysFor(problem, dice).slice(0, 2))).disagreement).toBeUndefined();
});

test("an engine that overlooks the buffers is caught, and the model shrinks to the store that shows it", async () => {
  const model = parse(`byte x, y;
    process P { state a, b; init a; trans a -> b { effect x = 1, y = 1; }, b -> a { guard y == 2; }; } system async;`);
  const request = { memory: "tso", depth: 1, invariants: ["P.a or x == 1"] } as const;
  const problem: Problem = { command: "check", model, request, large: false };
  const faulty: Solve = (one, way) => solve(one, { ...way, memory: "sc" });
  const { disagreement } = await compare(problem, [{ engine: "symbolic", reduce: "none" }], faulty);
  expect(disagreement?.complaint).toMatch(/it holds/);
  const shrunk = await shrink(problem, disagreement!, faulty);
  expect(shrunk.model.processes[0].transitions).toMatchObject([{ effect: [{ target: { name: "x" } }] }]);
});
