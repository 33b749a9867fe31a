// A summary proves nothing that some depth violates.
import fc from "fast-check";
import { expect, it } from "vitest";
import { withAutomaton } from "../../../src/ltl/attach.js";
import { atom, atoms, prefix } from "../../../src/ltl/formula.js";
import { InputError } from "../../../src/model/diagnostic.js";
import { verify } from "../../../src/pipeline/check.js";
import { obligationsOf } from "../../../src/pipeline/obligations.js";
import { assumeFlushFairness } from "../../../transforms/fairness/assume.js";
import { type Buffered, insertBuffers } from "../../../transforms/store-buffers/insert.js";
import { randomModelWithFormula } from "../../support/random-formula.js";
import { search } from "../../support/search.js";
import { runs } from "../../support/seed.js";
import { buffered } from "./cases.js";

const REDUCTIONS = ["none", "auto", "auto", ["private", "static", "lssa"], ["private", "dead", "stubborn"], ["ample"]];
const LIMITS = { maxStates: 3000, threads: 1 };
const cases = buffered(
  randomModelWithFormula({ sharing: 0.8, errors: false, processes: 2, transitions: 4 }, { depth: 2 }),
);

it("raises an alarm under every reduction, wherever a property is violated", async () => {
  const sound = fc.asyncProperty(cases, async ({ model, formula, options, summary, dice }) => {
    const temporal = { formulas: [{ text: "", formula }], fair: dice.chance(0.5) };
    const safety = [{ deadlock: true }, { invariants: atoms(formula).slice(0, 1) }];
    const [obligation] = obligationsOf(model, dice.pick([temporal, temporal, temporal, ...safety]));
    const real = await verify(obligation, { ...options, ...LIMITS, depth: dice.between(2, 5), reduce: "none" });
    fc.pre(real.verdict === "violated" && real.doubt !== "replaced" && real.buffered.queues.length > 0);
    const proof = await verify(obligation, { ...options, ...LIMITS, summary, reduce: dice.pick(REDUCTIONS) }).catch(
      (thrown) => {
        if (!(thrown instanceof InputError && /counts steps/.test(thrown.message))) throw thrown;
      },
    );
    expect(proof?.verdict).not.toBe("holds");
  });
  await fc.assert(sound, runs(12));
});

it("has a fair run on which a queue never drains, wherever real queues have one", async () => {
  const drains = async ({ model, queues }: Buffered, wanted: string) => {
    const often = prefix("G", prefix("F", atom(queues.find(({ name }) => name === wanted)!.empty)));
    const fair = assumeFlushFairness(withAutomaton(model, often), queues);
    return search(fair, { invariants: [], deadlock: false }, LIMITS);
  };
  const sound = fc.asyncProperty(cases, async ({ model, options, summary, dice }) => {
    const real = insertBuffers(model, { ...options, depth: 2 });
    fc.pre(real.queues.length > 0);
    const { name } = dice.pick(real.queues);
    fc.pre((await drains(real, name)).counterexamples.at(0)?.cause.kind === "cycle");
    const summarised = insertBuffers(model, { ...options, depth: 1, summary: { ...summary, fair: true } });
    expect((await drains(summarised, name)).verdict).not.toBe("holds");
  });
  await fc.assert(sound, runs(8));
});
