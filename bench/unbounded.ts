// Repairs that are exact for buffers of any length.

import { basename, join } from "node:path";
import type { RepairResult } from "../src/results/repair.js";
import { CORPUS, corpusRows, fencepost, resultOf } from "./measure.js";
import { seconds, table } from "./table.js";

const LARGE = /lamport\.1\.dve \w+ fence|mcs\.1\.dve pso atomic/;

export function unbounded(): void {
  const row = table("model", "memory", "using", "minimum", "exact", "states of the summary", "time", "processor time");
  for (const [model, property, memory, using] of corpusRows("unbounded/expected.tsv")) {
    const large = LARGE.test(`${model} ${memory} ${using}`);
    if (!large && !model.startsWith("unbounded/")) continue;
    const words = property.match(/'[^']*'|\S+/g)!.map((word) => word.replaceAll("'", ""));
    const flags = ["--memory", memory, "--using", using, ...(large ? ["--depth", "auto"] : [])];
    const run = fencepost("repair", join(CORPUS, model), ...words, ...flags, "--json");
    const { cost, exact, proof } = resultOf<RepairResult>(run);
    const times = [run.seconds, run.processorSeconds].map(seconds);
    row(basename(model, ".dve"), memory, using, cost!, exact ? "yes" : "no", proof?.states ?? "not needed", ...times);
  }
}
