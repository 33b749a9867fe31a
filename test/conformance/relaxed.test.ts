import { describe, expect, it } from "vitest";
import { explore } from "../../src/engines/explicit/explore.js";
import type { Model } from "../../src/model/model.js";
import type { Memory } from "../../src/model/placement.js";
import { parseModel } from "../../src/syntax/parse.js";
import { printModel } from "../../src/syntax/print.js";
import { insertBuffers } from "../../transforms/store-buffers/insert.js";
import type { BufferOptions } from "../../transforms/store-buffers/plan.js";
import { corpusSource, corpusTable, FULL } from "../support/corpus.js";

const rows = corpusTable("relaxed/counts.tsv").filter(({ states }) => FULL || Number(states) < 10_000_000);

const count = (model: Model) => explore(model, { threads: 1 });

describe.each(rows)("$model under $memory at depth $depth", (row) => {
  const known = ["states", "transitions", "deadlocks"].filter((figure) => row[figure] !== "");
  const expected = Object.fromEntries(known.map((figure) => [figure, Number(row[figure])]));
  const buffered = (encoding: BufferOptions["encoding"]) =>
    insertBuffers(parseModel(corpusSource(row.model)), {
      memory: row.memory as Memory,
      depth: Number(row.depth),
      encoding,
    }).model;

  it("has the expected counts", async () => {
    expect(await count(buffered("linear"))).toMatchObject(expected);
  });

  it("has them when printed and read again", async () => {
    expect(await count(parseModel({ name: "printed", text: printModel(buffered("linear")) }))).toMatchObject(expected);
  });

  if (Number(row.states) < 100_000) {
    it("has them in the split encoding", async () => {
      expect(await count(buffered("split"))).toMatchObject(expected);
    });
  }
});
