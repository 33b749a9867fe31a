import fc from "fast-check";
import { expect, it } from "vitest";
import { cheapestSolution, satisfies } from "../../../transforms/synthesis/hitting-set.js";
import { runs } from "../../support/seed.js";
import { subsets } from "./oracle.js";

const CHOICES = [0, 1, 2, 3, 4, 5, 6];

it("finds a cheapest solution within the range, or says that there is none", async () => {
  const clause = fc.record({
    take: fc.subarray(CHOICES, { minLength: 1, maxLength: 3 }),
    drop: fc.subarray(CHOICES, { maxLength: 2 }),
  });
  const clauses = fc.array(
    fc.oneof(
      clause,
      clause,
      clause.map(({ take }) => ({ take: [], drop: take })),
    ),
    { minLength: 6, maxLength: 20 },
  );
  const costs = fc.array(fc.integer({ min: 1, max: 5 }), { minLength: 7, maxLength: 7 });
  const property = fc.asyncProperty(clauses, costs, fc.constantFrom(4, Infinity), async (clauses, costs, ceiling) => {
    const cost = (selection: readonly number[]) => selection.reduce((sum, choice) => sum + costs[choice], 0);
    const solutions = subsets(CHOICES).filter((s) => cost(s) <= ceiling && clauses.every((c) => satisfies(s, c)));
    const found = await cheapestSolution(clauses, costs, { floor: 0, ceiling });
    if (solutions.length === 0) return void expect(found).toBeUndefined();
    expect(solutions).toContainEqual(found);
    expect(cost(found!)).toBe(Math.min(...solutions.map(cost)));
  });
  await fc.assert(property, runs(400));
});
