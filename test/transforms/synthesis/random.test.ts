import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { itemKey, type Placement } from "../../../src/model/placement.js";
import { check } from "../../../src/pipeline/check.js";
import { repair } from "../../../src/pipeline/repair.js";
import { Verifier } from "../../../src/pipeline/verifier.js";
import { Menu, type Selection } from "../../../transforms/synthesis/choices.js";
import { Constraints } from "../../../transforms/synthesis/constraints.js";
import { satisfies } from "../../../transforms/synthesis/hitting-set.js";
import { runs } from "../../support/seed.js";
import { brokenByBuffers, type Case, KINDS } from "./cases.js";
import { isCorrect, subsets } from "./oracle.js";

const { numRuns } = runs(3);

const key = (placement: Placement) => placement.map(itemKey).sort().join();

async function expectBruteForce({ model, specification, options, choices }: Case, menu: Menu, correct: Selection[]) {
  const least = Math.min(...correct.map((selection) => menu.cost(selection)));
  const cheapest = correct.filter((selection) => menu.cost(selection) === least).map((s) => key(menu.placement(s)));
  const result = await repair(model, specification, { ...options, choices, all: true, reduce: "none" });
  if (correct.length === 0) return expect(result.verdict).toBe("unrepairable");
  expect(result).toMatchObject({ verdict: "repaired", minimum: !result.caveat, cost: least });
  expect(result.lowerBound === least).toBe(result.minimum);
  expect(result.placements!.map(key).sort()).toEqual(cheapest.sort());
}

async function expectHazardEnds({ model, specification, options, choices }: Case, menu: Menu, correct: Selection[]) {
  const result = await repair(model, specification, { ...options, choices, strategy: "hazard", reduce: "none" });
  if (correct.length === 0) expect(result.verdict).toBe("unrepairable");
  else expect(correct.map((selection) => key(menu.placement(selection)))).toContain(key(result.placement));
}

/** A tight limit makes the repair pad its candidates, and may end it early. */
async function expectHonestBounds({ model, specification, options, choices }: Case, menu: Menu, correct: Selection[]) {
  const least = Math.min(...correct.map((selection) => menu.cost(selection)));
  const { states } = await check(model, specification, { ...options, reduce: "none" });
  const result = await repair(model, specification, { ...options, choices, reduce: "none", maxStates: states });
  if (result.verdict === "unrepairable") return expect(correct).toEqual([]);
  expect(result.lowerBound).toBeLessThanOrEqual(least);
  if (result.minimum) expect(result.cost).toBe(least);
  if (result.verdict === "inconclusive") expect(result.limit).toBe("states");
  if (result.cost === undefined) return;
  expect(correct.map((selection) => key(menu.placement(selection)))).toContain(key(result.placement));
}

/** Also from placements that a repair would not try, since most negative literals come from those. */
async function expectSoundClauses({ model, specification, options }: Case, menu: Menu, correct: Selection[]) {
  const [verifier, constraints] = [new Verifier(model, specification), new Constraints(menu)];
  for (const selection of subsets(menu.everything).reverse()) {
    if (constraints.recall(selection) || correct.some((one) => one.join() === selection.join())) continue;
    const { failure } = await verifier.try(menu.placement(selection), { ...options, reduce: "none" });
    if (failure) constraints.learn(failure, selection);
  }
  const satisfying = subsets(menu.everything).filter((selection) =>
    constraints.clauses.every((clause) => satisfies(selection, clause)),
  );
  expect(satisfying).toEqual(correct);
}

describe("on random models that only buffers break", () => {
  it.each(KINDS)("repairs equal brute force over all placements: %s", async (kind) => {
    const property = fc.asyncProperty(brokenByBuffers(kind), async (one) => {
      const menu = new Menu(one.model, one);
      const correct = subsets(menu.everything).filter((selection) =>
        isCorrect(one.model, one.specification, { ...one.options, placement: menu.placement(selection) }, 20_000),
      );
      for (const expectation of [expectBruteForce, expectHazardEnds, expectHonestBounds, expectSoundClauses])
        await expectation(one, menu, correct);
    });
    await fc.assert(property, { numRuns, endOnFailure: true });
  });
});
