// Whatever the reductions, a summary proves nothing that some depth violates.
import fc from "fast-check";
import { expect, it } from "vitest";
import { atoms } from "../../../src/ltl/formula.js";
import { InputError } from "../../../src/model/diagnostic.js";
import { verify } from "../../../src/pipeline/check.js";
import { obligationsOf } from "../../../src/pipeline/obligations.js";
import { randomModelWithFormula } from "../../support/random-formula.js";
import { buffered, EFFORT } from "./cases.js";

const REDUCTIONS = ["none", "auto", "auto", ["private", "static", "lssa"], ["private", "dead", "stubborn"], ["ample"]];
const LIMITS = { maxStates: 20_000, threads: 1 };

it("proves no property that some depth violates", async () => {
  const cases = buffered(randomModelWithFormula({ sharing: 0.8, errors: false, transitions: 4 }, { depth: 2 }));
  const sound = fc.asyncProperty(cases, async ({ model, formula, options, summary, dice }) => {
    const temporal = { formulas: [{ text: "", formula }], fair: dice.chance(0.5) };
    const specification = dice.pick([
      temporal,
      temporal,
      temporal,
      { deadlock: true },
      { invariants: atoms(formula).slice(0, 1) },
    ]);
    const [obligation] = obligationsOf(model, specification);
    const reduce = dice.pick(REDUCTIONS);
    const proof = await verify(obligation, { ...options, ...LIMITS, summary, reduce }).catch((thrown) => {
      if (!(thrown instanceof InputError && /counts steps/.test(thrown.message))) throw thrown;
    });
    if (proof?.verdict !== "holds") return;
    expect(proof.boundMet).toBe(false);
    for (const depth of [2, 5]) {
      const { verdict, doubt, boundMet } = await verify(obligation, { ...options, ...LIMITS, depth, reduce: "none" });
      expect(verdict === "violated" && doubt !== "replaced").toBe(false);
      if (!boundMet) return;
    }
  });
  await fc.assert(sound, { numRuns: 10 * EFFORT });
});
