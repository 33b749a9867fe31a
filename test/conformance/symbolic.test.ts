import { describe, expect, it } from "vitest";
import { explore, parse } from "../../src/index.js";
import { corpusSource, corpusTable, FULL } from "../support/corpus.js";

const beem = (name: string, overflow?: "wrap") => parse(corpusSource(`beem/models/${name}.dve`).text, { overflow });

/** The table writes a placement as `{atomic x P_i:1, y P_i:2; i=0..3}`. */
function placementIn(options: string) {
  const [, items, last] = /\{atomic (.*); i=0\.\.(\d+)\}/.exec(options) ?? [];
  const linesOf = (i: number) => items.split(", ").map((item) => `atomic ${item.replace("P_i", `P_${i}`)}\n`);
  return items && Array.from({ length: Number(last) + 1 }, (_, i) => linesOf(i).join("")).join("");
}

describe("relaxed/large-counts.tsv", () => {
  const rows = corpusTable("relaxed/large-counts.tsv").filter((row) => FULL || Number(row.cpu_seconds) < 4.4);
  it.each(rows)("$model $options", async ({ model, options, states }) => {
    const option = (name: string) => new RegExp(`--${name} (\\S+)`).exec(options)?.[1];
    const result = await explore(beem(model), {
      engine: "symbolic",
      memory: option("memory") as "pso" | "tso" | undefined,
      depth: option("depth") ? Number(option("depth")) : undefined,
      reduce: option("reduce") ? ["dead"] : "none",
      invariants: option("invariant") ? [option("invariant")!] : [],
      placement: placementIn(options),
    });
    expect(result).toMatchObject({ complete: true, states: Number(states) });
  });
});

describe("beem/expected.tsv, beyond 20 million states", () => {
  /** These take a few seconds, and must finish. The full suite gives each of the others a minute. */
  const QUICK = ["lamport.7", "phils.7", "phils.8"];
  const rows = corpusTable("beem/expected.tsv").filter((row) => Number(row.states) > 20_000_000);
  it.each(rows.filter(({ model }) => FULL || QUICK.includes(model)))("$model", async (row) => {
    const model = beem(row.model, row.note.includes("wrapping semantics") ? "wrap" : undefined);
    const result = await explore(model, { engine: "symbolic", timeout: QUICK.includes(row.model) ? undefined : 60 });
    for (const column of ["states", "transitions", "deadlocks"] as const) {
      if (row[column] === "") continue;
      if (result.complete) expect(result[column]).toBe(Number(row[column]));
      else expect(result[column]).toBeLessThanOrEqual(Number(row[column]));
    }
  });
});
