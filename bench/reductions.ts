// Each partial order method on the same models.

import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { grouped } from "../src/results/wording.js";
import { beemModel, corpusRows, fencepost, geometricMean, resultOf } from "./measure.js";
import { seconds, table } from "./table.js";

const MODELS: readonly (readonly [name: string, memory: string])[] = [
  ["iprotocol.2", "sc"],
  ["leader_election.3", "sc"],
  ["phils.4", "sc"],
  ["production_cell.3", "sc"],
  ["mcs.1", "tso"],
  ["bakery.1", "pso"],
];

const [ANY, LTL, SAFETY] = ["any LTL", "LTL without X", "safety"];

const METHODS: readonly (readonly [reduce: string, proviso: string | undefined, keeps: string])[] = [
  ["none", undefined, ANY],
  ["auto", undefined, ANY],
  ["slice,dead", undefined, ANY],
  ["static", undefined, LTL],
  ["static,lssa", undefined, LTL],
  ["twophase", undefined, LTL],
  ["selective", undefined, LTL],
  ["improviso", undefined, LTL],
  ["ample", "colour", LTL],
  ["cluster", "colour", LTL],
  ["stubborn,lssa", "colour", LTL],
  ...["colour", "stack", "fragmented", "level", "topological", "sticky"].map(
    (name) => ["stubborn", name, LTL] as const,
  ),
  ...["safe", "closed"].map((name) => ["stubborn", name, SAFETY] as const),
];

const MOST_STATES = 3_000_000;

export function reductions(): void {
  const titles = MODELS.map(([name, memory]) => (memory === "sc" ? name : `${name}, ${memory}`));
  const row = table("--reduce", "--proviso", "preserves", ...titles);
  for (const [reduce, proviso, keeps] of METHODS) {
    const options = ["--reduce", reduce, ...(proviso ? ["--proviso", proviso] : []), "--max-states", `${MOST_STATES}`];
    const cells = MODELS.map(([name, memory]) => {
      const run = fencepost(
        "explore",
        beemModel(name),
        "--memory",
        memory,
        ...options,
        "--engine",
        "explicit",
        "--json",
      );
      const { states, complete } = resultOf<{ states: number; complete: boolean }>(run);
      return complete ? `${grouped(states)}, ${seconds(run.seconds)}` : `over ${grouped(MOST_STATES)}`;
    });
    row(reduce, proviso ?? "", keeps, ...cells);
  }
}

/** The geometric mean of the share of states kept, on the models for which other tools' figures are known. */
export function shares(): void {
  const rows = corpusRows("beem/reductions.tsv");
  const folder = mkdtempSync(join(tmpdir(), "fencepost-bench-"));
  const states = (path: string, reduce: string): number =>
    resultOf<{ states: number }>(fencepost("explore", path, "--reduce", reduce, "--json")).states;
  const printed = (model: string, reduce: string): number => {
    fencepost("transform", beemModel(model), "--reduce", reduce, "-o", join(folder, "reduced.dve"));
    return states(join(folder, "reduced.dve"), "none");
  };
  const methods: Record<string, (cells: string[]) => number> = {
    "DiVinE 2.4, from the corpus": (cells) => Number(cells[2]),
    "LTSmin, from the corpus": (cells) => Number(cells[3]),
    "`transform --reduce static`": ([model]) => printed(model, "static"),
    "`transform --reduce auto`": ([model]) => printed(model, "auto"),
    "`explore --reduce stubborn`": ([model]) => states(beemModel(model), "stubborn"),
    "`explore --reduce auto`": ([model]) => states(beemModel(model), "auto"),
  };
  const row = table("method", "share kept");
  for (const [name, kept] of Object.entries(methods)) {
    row(name, geometricMean(rows.map((cells) => kept(cells) / Number(cells[1]))).toFixed(3));
  }
  rmSync(folder, { recursive: true });
}
