import fc from "fast-check";
import { expect, it } from "vitest";
import { SCHEDULES } from "../../../src/circuit/options.js";
import { check, type Request } from "../../../src/index.js";
import { binary, not } from "../../../src/model/build.js";
import type { Model } from "../../../src/model/model.js";
import { printExpression } from "../../../src/syntax/print.js";
import { randomModelWithConditions } from "../../support/random-model.js";
import { runs } from "../../support/seed.js";

/** The pipeline replays every trace, so a violation that is reported is real. */
async function agree(model: Model, given: Request, tally: Record<string, number>) {
  const request = { ...given, depth: given.memory === "tso" ? 2 : 1 };
  const { properties } = await check(model, { ...request, engine: "explicit", threads: 1, maxStates: 2000 });
  const [{ verdict, violation }] = properties;
  if (verdict === "inconclusive") return;
  tally[verdict]++;
  // A frame of any schedule can take one step, and twophase only adds to those.
  const bound = violation ? 4 * (violation.prefix.length + violation.cycle.length) + 8 : 4;
  for (const schedule of SCHEDULES) {
    if (schedule === "twophase" && request.ltl?.[0].includes("X")) continue;
    const found = (await check(model, { ...request, engine: "bounded", schedule, bound })).properties[0];
    expect([schedule, found.verdict, found.limit]).toEqual(
      violation ? [schedule, "violated", undefined] : [schedule, "inconclusive", "bound"],
    );
  }
}

const memories = fc.constantFrom("sc", "sc", "pso", "tso");
const reductions = fc.constantFrom("none", "auto");

it("finds an unsafe state exactly when the explicit engine does, under each schedule", async () => {
  const tally = { holds: 0, violated: 0 };
  const models = randomModelWithConditions({ assertions: true, sharing: 0.35 });
  await fc.assert(
    fc.asyncProperty(models, memories, reductions, fc.boolean(), ({ model, conditions }, memory, reduce, deadlock) => {
      const [a, b, c] = conditions;
      const invariants = [printExpression(not(binary(binary(a, "and", b), "and", c)))];
      return agree(model, { memory, reduce, deadlock, invariants }, tally);
    }),
    runs(16),
  );
  expect(Math.min(tally.holds, tally.violated)).toBeGreaterThan(1);
});

const FORMULAS = ["G F a", "F G a", "G (a -> F b)", "a U b", "G (a -> G b)", "G F a -> G F b", "G (a -> X b)", "F a"];

it("finds a fair lasso or a bad prefix exactly when the explicit engine does, under each schedule", async () => {
  const tally = { holds: 0, violated: 0 };
  const models = randomModelWithConditions({ sharing: 0.35, processes: 2 }, 2);
  const request = fc.record({ memory: memories, reduce: reductions, fair: fc.boolean() });
  await fc.assert(
    fc.asyncProperty(models, fc.constantFrom(...FORMULAS), request, ({ model, conditions }, shape, request) => {
      const formula = shape.replace(/[ab]/g, (atom) => `(${printExpression(conditions[Number(atom === "b")])})`);
      return agree(model, { ...request, ltl: [formula] }, tally);
    }),
    runs(16),
  );
  expect(Math.min(tally.holds, tally.violated)).toBeGreaterThan(1);
});
