import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { fencepost, scratchFolder } from "../support/command.js";
import { corpusPath, corpusTable } from "../support/corpus.js";
import { runPeers } from "./tools.js";

const folder = scratchFolder();
const beem = (name: string) => corpusPath("beem/models", `${name}.dve`);

function json(...args: string[]) {
  return JSON.parse(fencepost([...args, "--json"]).stdout);
}

/** Both tools must count as many states as we do in the printed model. */
async function expectAgreement(source: string, options: string[], verdict?: string) {
  const { stdout: dve, status, stderr } = fencepost(["transform", source, ...options]);
  expect(status, stderr).toBe(0);
  const printed = join(folder, "printed.dve");
  writeFileSync(printed, dve);
  const ours = { states: json("explore", printed).states, verdict };
  expect(await runPeers({ dve })).toEqual({ divine: ours, ltsmin: ours });
  return ours.states;
}

test.each(
  corpusTable("beem/reductions.tsv").flatMap(({ model }) => ["static", "auto"].map((reduce) => [model, reduce])),
)("%s under --reduce %s", async (model, reduce) => {
  // For `explore`, auto may also reduce during the search.
  const { states } = json("explore", beem(model), "--reduce", reduce === "auto" ? "slice,dead,static,stale" : reduce);
  expect(await expectAgreement(beem(model), ["--reduce", reduce])).toBe(states);
});

test.each(["train-gate.1", "pgm_protocol.1", "production_cell.1", "brp2.1", "synapse.1", "hanoi.1"])(
  "%s as it is",
  async (model) => {
    expect(await expectAgreement(beem(model), [])).toBe(json("explore", beem(model)).states);
  },
);

const FORMULAS = ["G !(P_0.CS && P_1.CS)", "G (P_0.wait -> F P_0.CS)"];

test.each(["sc", "pso", "tso"].flatMap((memory) => FORMULAS.map((ltl) => [memory, ltl])))(
  "Peterson under %s with %s",
  async (memory, ltl) => {
    const options = ["--memory", memory, "--depth", "1", "--ltl", ltl, "--reduce", "auto"];
    await expectAgreement("fixtures/peterson.dve", options, json("check", "fixtures/peterson.dve", ...options).verdict);
  },
);
