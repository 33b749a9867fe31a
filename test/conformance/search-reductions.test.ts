import { expect, test } from "vitest";
import { hasNext } from "../../src/ltl/formula.js";
import { parseLtlFile } from "../../src/ltl/parse.js";
import { verify } from "../../src/pipeline/check.js";
import { count } from "../../src/pipeline/count.js";
import { obligationsOf } from "../../src/pipeline/obligations.js";
import { parseModel } from "../../src/syntax/parse.js";
import { type Combination, combinations, nameOf, requestOf } from "../engines/explicit/reduction/combinations.js";
import { corpusFiles, corpusSource, corpusTable, FULL } from "../support/corpus.js";

const beem = (name: string) => parseModel(corpusSource("beem/models", `${name}.dve`));

test.each([
  [["stubborn"], 0.25],
  ["auto", 0.09],
] as const)("%s keeps at most %f of the states", async (reduce, share) => {
  const rows = corpusTable("beem/reductions.tsv");
  let logarithms = 0;
  for (const { model, full } of rows)
    logarithms += Math.log((await count(beem(model), {}, { reduce })).states / Number(full));
  const mean = Math.exp(logarithms / rows.length);
  console.log(`${reduce}: ${mean.toFixed(3)} of the states of ${rows.length} models`);
  expect(mean).toBeLessThanOrEqual(share);
});

const small = corpusTable("beem/expected.tsv")
  .filter(
    ({ model, states }) => model === "iprotocol.1" || (Number(states) > 0 && Number(states) <= (FULL ? 8000 : 1500)),
  )
  .map(({ model }) => model)
  .filter((name) => !name.startsWith("plc"));

let turn = 0;

/** The cases take the combinations in turn, but iprotocol meets them all. */
function some(name: string, among: readonly Combination[]) {
  const length = FULL && name === "iprotocol.1" ? among.length : FULL ? 6 : 2;
  return Array.from({ length }, () => among[turn++ % among.length]);
}

test.each(small)("every deadlock of %s stays", async (name) => {
  const model = beem(name);
  const { deadlocks } = await count(model);
  for (const combination of some(
    name,
    combinations(false).filter(({ underApproximate }) => !underApproximate),
  )) {
    expect(await count(model, {}, requestOf(combination)), nameOf(combination)).toMatchObject({ deadlocks });
  }
});

const withFormulas = new Set(corpusFiles("beem/ltl", ".ltl"));

test.each(small.filter((name) => withFormulas.has(`beem/ltl/${name}.ltl`)))("%s keeps its verdicts", async (name) => {
  const model = beem(name);
  const formulas = parseLtlFile(corpusSource("beem/ltl", `${name}.ltl`), model).filter(
    ({ formula }) => !hasNext(formula),
  );
  for (const obligation of obligationsOf(model, { formulas })) {
    const { verdict } = await verify(obligation, {});
    for (const combination of some(name, combinations(obligation.liveness))) {
      const reduced = await verify(obligation, requestOf(combination));
      expect(reduced.verdict, `${obligation.name} ${nameOf(combination)}`).toBe(verdict);
    }
  }
});
