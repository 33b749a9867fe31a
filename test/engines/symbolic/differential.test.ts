import fc from "fast-check";
import { expect, test } from "vitest";
import { ONLY_DEADLOCKS } from "../../../src/analysis/order/keep.js";
import { explicit } from "../../../src/engines/explicit/engine.js";
import { symbolic } from "../../../src/engines/symbolic/engine.js";
import type { Model } from "../../../src/model/model.js";
import { assumeFairness, bufferAndReduce, orderFor } from "../../../src/pipeline/passes.js";
import { replay } from "../../../src/semantics/replay.js";
import { randomDice, randomModel, randomModelWithConditions } from "../../support/random-model.js";
import { runs } from "../../support/seed.js";
import { anyOptions } from "./support.js";

const memories = fc.constantFrom("sc", "sc", "pso", "tso");
const depths = fc.constantFrom(1, 2);
const SMALL = { maxStates: 3000 };
const NOTHING = { invariants: [], deadlock: false };

const buffer = (model: Model, memory: "sc" | "pso" | "tso", depth: number) =>
  bufferAndReduce(model, ONLY_DEADLOCKS, { memory, depth });

test("counts equal the explicit engine's, under any order", async () => {
  const models = fc.oneof(randomModel(), randomModel(), randomModel({ property: true }));
  await fc.assert(
    fc.asyncProperty(models, memories, depths, randomDice, async (source, memory, depth, tape) => {
      const job = { model: buffer(source, memory, depth).model, query: NOTHING };
      const expected = await explicit.count(job, SMALL, { threads: 1 });
      fc.pre(!expected.limit);
      expect(await symbolic.count(job, {}, anyOptions(job.model, tape))).toEqual(expected);
    }),
    runs(25),
  );
});

test("safety verdicts equal the explicit engine's, with and without ImProviso, and every trace replays", async () => {
  const cases = randomModelWithConditions({ assertions: true, sharing: 0.3 }, 1);
  await fc.assert(
    fc.asyncProperty(
      cases,
      memories,
      fc.nat(3),
      randomDice,
      async ({ model: source, conditions }, memory, ask, tape) => {
        const query = { invariants: ask === 1 ? conditions : [], deadlock: ask === 2 };
        const keep = { observed: query.invariants, deadlock: query.deadlock, errors: true, bounds: true };
        const reduced = bufferAndReduce(source, keep, { memory });
        const job = { model: reduced.model, query, findings: 3 };
        const { verdict, boundMet, limit } = await explicit.search(job, SMALL, { threads: 1 });
        fc.pre(!limit);
        for (const order of [undefined, orderFor(reduced, "improviso", false)]) {
          const found = await symbolic.search({ ...job, order }, {}, anyOptions(job.model, tape));
          expect(found).toMatchObject(verdict === "holds" ? { verdict, boundMet } : { verdict });
          for (const finding of found.findings) replay(job.model, query, finding);
        }
      },
    ),
    runs(15),
  );
});

test("fair cycles are found where the explicit engine finds them, and every lasso is accepted", async () => {
  const models = randomModel({ property: true, errors: false });
  await fc.assert(
    fc.asyncProperty(models, memories, depths, fc.boolean(), randomDice, async (source, memory, depth, weak, tape) => {
      const reduced = buffer(source, memory, depth);
      const job = { model: assumeFairness(reduced.model, reduced.buffered, weak), query: NOTHING };
      fc.pre(!(await explicit.count(job, SMALL, { threads: 1 })).limit);
      const { verdict } = await explicit.search(job, {}, { threads: 1 });
      const found = await symbolic.search(job, {}, anyOptions(job.model, tape));
      expect(found.verdict).toBe(verdict);
      for (const finding of found.findings) replay(job.model, NOTHING, finding);
    }),
    runs(12),
  );
});
