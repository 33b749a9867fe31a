import { expect, test } from "vitest";
import { type Keep, ONLY_DEADLOCKS } from "../../src/analysis/order/keep.js";
import { explore } from "../../src/engines/explicit/explore.js";
import { classify, withAutomaton } from "../../src/ltl/attach.js";
import { atoms, hasNext } from "../../src/ltl/formula.js";
import { parseLtlFile } from "../../src/ltl/parse.js";
import type { Model } from "../../src/model/model.js";
import { parseModel } from "../../src/syntax/parse.js";
import { printModel } from "../../src/syntax/print.js";
import { reduce, type Reduction } from "../../transforms/reduction/reduce.js";
import { insertBuffers } from "../../transforms/store-buffers/insert.js";
import { corpusFiles, corpusSource, corpusTable, FULL } from "../support/corpus.js";
import { search } from "../support/search.js";

const AUTO: Reduction[] = ["slice", "dead", "static", "stale"];
const ONE_THREAD = { threads: 1 };

const beem = (name: string) => parseModel(corpusSource("beem/models", `${name}.dve`));

function reduced(model: Model, names: Reduction[], keep: Keep, memory: "sc" | "pso" = "sc") {
  return reduce(insertBuffers(model, { memory, depth: 1 }), names, keep).model;
}

test.each([
  [["static"], 0.75],
  [AUTO, 0.45],
] as [Reduction[], number][])("the printed models of %s keep at most %f of the states", async (names, share) => {
  const rows = corpusTable("beem/reductions.tsv").filter(({ full }) => FULL || Number(full) < 35_000);
  let logarithms = 0;
  for (const { model, full } of rows) {
    const text = printModel(reduced(beem(model), names, ONLY_DEADLOCKS));
    logarithms += Math.log((await explore(parseModel({ name: model, text }), ONE_THREAD)).states / Number(full));
  }
  const mean = Math.exp(logarithms / rows.length);
  console.log(`${names}: ${mean.toFixed(3)} of the states of ${rows.length} models`);
  expect(mean).toBeLessThanOrEqual(share);
});

test("lamport.1 under pso has under 7.5 million states", async () => {
  const { states, limit } = await explore(reduced(beem("lamport.1"), AUTO, ONLY_DEADLOCKS, "pso"));
  expect(limit).toBeUndefined();
  expect(states).toBeLessThan(7_500_000);
});

const small = corpusTable("beem/expected.tsv")
  .filter(({ states }) => Number(states) > 0 && Number(states) <= (FULL ? 60_000 : 3000))
  .map(({ model }) => model)
  .filter((name) => !name.startsWith("plc"));

test.each(small)("static keeps every deadlock of %s", async (name) => {
  const model = beem(name);
  const { deadlocks } = await explore(model, ONE_THREAD);
  expect(await explore(reduced(model, ["static"], ONLY_DEADLOCKS), ONE_THREAD)).toMatchObject({ deadlocks });
});

const withFormulas = new Set(corpusFiles("beem/ltl", ".ltl"));

test.each(small.filter((name) => withFormulas.has(`beem/ltl/${name}.ltl`)))("%s keeps its verdicts", async (name) => {
  const model = beem(name);
  for (const { formula } of parseLtlFile(corpusSource("beem/ltl", `${name}.ltl`), model)) {
    const kind = classify(formula);
    const invariants = kind.kind === "invariant" ? [kind.condition] : [];
    const verdict = async (system: Model) => {
      const product = invariants.length > 0 ? system : withAutomaton(system, formula);
      return (await search(product, { invariants, deadlock: false }, ONE_THREAD)).verdict;
    };
    const temporal = { atoms: [], stutterInvariant: !hasNext(formula), flushFairness: false, weakFairness: false };
    const keep = { observed: atoms(formula), temporal, deadlock: false, errors: true, bounds: false };
    const expected = await verdict(model);
    for (const names of [AUTO, ...AUTO.map((one) => [one])]) {
      if (temporal.stutterInvariant || !names.includes("static")) {
        expect(await verdict(reduced(model, names, keep)), `${names}`).toBe(expected);
      }
    }
  }
});
