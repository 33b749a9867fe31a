import { describe, expect, it } from "vitest";
import { explore } from "../../src/engines/explicit/explore.js";
import { parseModel } from "../../src/syntax/parse.js";
import { corpusSource, corpusTable, FULL } from "../support/corpus.js";

const MOST_STATES = FULL ? 20_000_000 : 1_000_000;

/** The cells of a row that are known. */
function figures(row: Record<string, string>) {
  const known = ["states", "transitions", "deadlocks"].filter((column) => row[column] !== "");
  return Object.fromEntries(known.map((column) => [column, Number(row[column])]));
}

describe("beem/expected.tsv", () => {
  const rows = corpusTable("beem/expected.tsv");
  const model = (row: Record<string, string>) => parseModel(corpusSource(`beem/models/${row.model}.dve`));

  it.each(rows.filter(({ states }) => states !== "" && Number(states) <= MOST_STATES))("$model", async (row) => {
    const overflow = row.note.includes("wrapping semantics") ? "wrap" : "error";
    expect(await explore({ ...model(row), overflow })).toMatchObject(figures(row));
  });

  const wrapping = rows.filter(
    (row) => row.note.includes("range error") && Number(row.ltsmin_wrap_states) <= MOST_STATES,
  );
  it.each(wrapping)("$model with wrapping", async (row) => {
    expect((await explore({ ...model(row), overflow: "wrap" })).states).toBe(Number(row.ltsmin_wrap_states));
  });
});

describe("divine-tests/expected.tsv", () => {
  it.each(corpusTable("divine-tests/expected.tsv"))("$file", async (row) => {
    expect(await explore(parseModel(corpusSource("divine-tests", row.file)))).toMatchObject(figures(row));
  });
});
