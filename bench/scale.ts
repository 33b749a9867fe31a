// How time and memory grow with the state space, and how they vary between kinds of model.

import { groupBy } from "../src/analysis/groups.js";
import type { ExploreResult } from "../src/results/check.js";
import { beemModel, corpusRows, fencepost, measure, median, resultOf } from "./measure.js";
import { megabytes, seconds, table, times } from "./table.js";

export function scale(): void {
  const row = table("model", "states", "time", "memory", "ns a state", "bytes a state");
  const cases = [
    ["peterson.4"],
    ["bakery.6"],
    ["lamport.1", "--memory", "pso"],
    ["lamport.1", "--memory", "pso", "--reduce", "auto"],
    ["peterson.7"],
  ];
  for (const [model, ...flags] of cases) {
    const run = fencepost("explore", beemModel(model), ...flags, "--engine", "explicit", "--json");
    const { states } = resultOf<ExploreResult>(run);
    const perState = [(1e9 * run.seconds) / states, (2 ** 20 * run.megabytes) / states];
    row([model, ...flags].join(" "), states, seconds(run.seconds), megabytes(run.megabytes), ...perState);
  }
}

const MOST_STATES = 20_000_000;

/** The smallest instance with over a million states, in each family that has one of known size. */
export function families(): void {
  const large = corpusRows("beem/expected.tsv")
    .map(([model, states, ...rest]) => {
      return { model, states: Number(states), wraps: rest.some((cell) => cell.includes("wrapping semantics")) };
    })
    .filter(({ states }) => states > 1e6)
    .sort((a, b) => a.states - b.states);
  const row = table("model", "states", "time", "memory", "states a second", "states with `auto`", "time", "ratio");
  const smallest = [...groupBy(large, ({ model }) => model.split(".")[0]).values()].map(([first]) => first);
  for (const { model, wraps } of smallest.sort((a, b) => (a.model < b.model ? -1 : 1))) {
    const flags = ["--engine", "explicit", "--overflow", wraps ? "wrap" : "error", "--max-states", `${MOST_STATES}`];
    const [full, auto] = ["none", "auto"].map((reduce) =>
      median(() => fencepost("explore", beemModel(model), "--reduce", reduce, ...flags, "--json")),
    );
    const [{ states, complete }, kept] = [resultOf<ExploreResult>(full), resultOf<ExploreResult>(auto).states];
    const speed = [seconds(full.seconds), megabytes(full.megabytes), states / full.seconds];
    row(
      complete ? model : `${model} (cut short)`,
      states,
      ...speed,
      kept,
      seconds(auto.seconds),
      times(auto.seconds / full.seconds),
    );
  }
}

const START_UP_RUNS = 21;

/** The commands take turns, so that a busy moment falls on all of them. */
export function startUp(): void {
  const peterson = ["check", "fixtures/peterson.dve", "--invariant", "P_0.CS + P_1.CS < 2"];
  const commands = {
    "node -e 0": () => measure(process.execPath, ["-e", "0"]),
    "check fixtures/peterson.dve": () => fencepost(...peterson),
    "check fixtures/peterson.dve --memory pso": () => fencepost(...peterson, "--memory", "pso"),
    "litmus fixtures/litmus/store-buffering.litmus": () =>
      fencepost("litmus", "fixtures/litmus/store-buffering.litmus"),
  };
  const rounds = Array.from({ length: START_UP_RUNS }, () => Object.values(commands).map((run) => run().seconds));
  const medianOf = (i: number): number => rounds.map((round) => round[i]).sort((a, b) => a - b)[START_UP_RUNS >> 1];
  const row = table("command", "ms", "to node -e 0");
  Object.keys(commands).forEach((name, i) => row(name, 1000 * medianOf(i), times(medianOf(i) / medianOf(0))));
}
