// Each partial order method on the same models.

import { grouped } from "../src/report/wording.js";
import { beemModel, fencepost, resultOf } from "./measure.js";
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

export async function reductions(): Promise<void> {
  const titles = MODELS.map(([name, memory]) => (memory === "sc" ? name : `${name}, ${memory}`));
  const row = table("--reduce", "--proviso", "preserves", ...titles);
  for (const [reduce, proviso, keeps] of METHODS) {
    const options = ["--reduce", reduce, ...(proviso ? ["--proviso", proviso] : []), "--max-states", `${MOST_STATES}`];
    const cells = MODELS.map(([name, memory]) => {
      const run = fencepost("explore", beemModel(name), "--memory", memory, ...options, "--json");
      const { states, complete } = resultOf<{ states: number; complete: boolean }>(run);
      return complete ? `${grouped(states)}, ${seconds(run.seconds)}` : `over ${grouped(MOST_STATES)}`;
    });
    row(reduce, proviso ?? "", keeps, ...cells);
  }
}
