// How time and memory grow with the state space, and how they vary between kinds of model.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { groupBy } from "../src/analysis/groups.js";
import type { ExploreResult } from "../src/report/results.js";
import { beemModel, CORPUS, fencepost, median, resultOf } from "./measure.js";
import { megabytes, seconds, table } from "./table.js";

export function scale(): void {
  const row = table("model", "states", "time", "memory", "ns a state", "bytes a state");
  const cases = [["peterson.4"], ["bakery.6"], ["lamport.1", "--memory", "pso"], ["blocks.4"], ["peterson.7"]];
  for (const [model, ...flags] of cases) {
    const run = fencepost("explore", beemModel(model), ...flags, "--json");
    const { states } = resultOf<ExploreResult>(run);
    const perState = [(1e9 * run.seconds) / states, (2 ** 20 * run.megabytes) / states];
    row([model, ...flags].join(" "), states, seconds(run.seconds), megabytes(run.megabytes), ...perState);
  }
}

/** The smallest instance with over a million states, in each family that has one of known size. */
export function families(): void {
  const lines = readFileSync(join(CORPUS, "beem/expected.tsv"), "utf8").split("\n");
  const large = lines
    .map((line) => {
      const [model, states] = line.split("\t");
      return { model, states: Number(states), wraps: line.includes("wrapping semantics") };
    })
    .filter(({ states }) => states > 1e6)
    .sort((a, b) => a.states - b.states);
  const row = table("model", "states", "time", "memory", "states a second");
  for (const [, [{ model, wraps }]] of [...groupBy(large, ({ model }) => model.split(".")[0])].sort(([a], [b]) =>
    a < b ? -1 : 1,
  )) {
    const run = fencepost(
      "explore",
      beemModel(model),
      "--overflow",
      wraps ? "wrap" : "error",
      "--max-states",
      "20000000",
      "--json",
    );
    const { states, complete } = resultOf<ExploreResult>(run);
    row(
      complete ? model : `${model} (cut short)`,
      states,
      seconds(run.seconds),
      megabytes(run.megabytes),
      states / run.seconds,
    );
  }
}

export function startUp(): void {
  const run = median(() =>
    fencepost("check", "fixtures/peterson.dve", "--memory", "pso", "--invariant", "P_0.CS + P_1.CS < 2"),
  );
  table("command", "time")("check fixtures/peterson.dve --memory pso", seconds(run.seconds));
}
