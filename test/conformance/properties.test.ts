import { describe, expect, it } from "vitest";
import { explore } from "../../src/engines/explicit/explore.js";
import { parseLtlFile } from "../../src/ltl/parse.js";
import { check } from "../../src/pipeline/check.js";
import { parseModel } from "../../src/syntax/parse.js";
import { corpusSource, corpusTable, FULL } from "../support/corpus.js";

const MOST_STATES = FULL ? 20_000_000 : 300_000;
const small = (states = "") => states !== "" && Number(states) <= MOST_STATES;
const systems = new Map(corpusTable("beem/expected.tsv").map((row) => [row.model, row]));

/** DiVinE passes over a run that ends in an error. For us that run is a violation. */
const fails = (name: string) => systems.get(name)!.note.includes("range error");

function checkFormula(name: string, number: string) {
  const model = parseModel(corpusSource(`beem/models/${name}.dve`));
  const formulas = parseLtlFile(corpusSource(`beem/ltl/${name}.ltl`), model);
  return check(model, { formulas: [formulas[Number(number) - 1]] });
}

describe("beem/expected-props.tsv", () => {
  const rows = corpusTable("beem/expected-props.tsv").filter((row) => FULL || small(row.product_states));
  const algorithms = ["auto", "scc", "nested", "owcty", "back-level"] as const;

  it.each(rows)("$file", async (row) => {
    const [, name, number] = /^(.*)\.prop(\d+)\.dve$/.exec(row.file)!;
    const verdict = fails(name) ? "violated" : row.verdict;
    const model = parseModel(corpusSource("beem/props", row.file));
    if (small(row.product_states)) {
      const { states, transitions } = await explore(model);
      expect(states).toBe(Number(row.product_states));
      if (row.product_transitions) expect(transitions).toBe(Number(row.product_transitions));
    }
    if (!verdict) return;
    for (const algorithm of FULL ? algorithms : [algorithms[rows.indexOf(row) % algorithms.length]]) {
      expect((await check(model, {}, { algorithm, reduce: "none" })).verdict).toBe(verdict);
    }
    expect((await checkFormula(name, number)).verdict).toBe(verdict);
  });
});

/**
 * BEEM calls this goal of brp2 unreachable, and the row was not measured again. Our trace to it replays. BEEM's answer is
 * what substitution as text would give: `not (triple & 4) == 4` is never true.
 */
const MISJUDGED_GOAL = "rfsf && (not rb1)";

describe("beem/expected-reach.tsv", () => {
  const rows = corpusTable("beem/expected-reach.tsv").filter((row) => small(systems.get(row.model)?.states));

  it.each(rows.filter((row) => row.measured_reachable || row.beem_reachable))("$model $goal", async (row) => {
    const reachable = (row.measured_reachable || row.beem_reachable) === "yes" || row.goal === MISJUDGED_GOAL;
    expect((await checkFormula(row.model, row.property)).verdict).toBe(
      reachable || fails(row.model) ? "violated" : "holds",
    );
  });
});

describe("divine-tests/expected.tsv", () => {
  it.each(corpusTable("divine-tests/expected.tsv"))("$file", async (row) => {
    const violated = row.verdict === "violated" || Number(row.states_violating_an_assertion) > 0;
    const { verdict } = await check(parseModel(corpusSource("divine-tests", row.file)), {});
    expect(verdict).toBe(violated ? "violated" : "holds");
  });
});
