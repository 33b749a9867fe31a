// The processor time to the first violation, for each schedule of the bounded engine and for each other engine.

import { resolve } from "node:path";
import { SCHEDULES } from "../src/circuit/options.js";
import { ENGINES } from "../src/engines/engines.js";
import type { CheckResult } from "../src/results/check.js";
import { beemModel, measure, resultOf } from "./measure.js";
import { mutualExclusion } from "./repair.js";
import { seconds, table } from "./table.js";

/** Of processor time, so that a busy machine changes little. */
const SECONDS_ALLOWED = 4;

const LOCKS = {
  4: ["peterson.4", "szymanski.3", "bakery.5", "lamport.5"],
  5: ["peterson.7", "szymanski.5", "bakery.8", "mcs.5"],
};

const OTHERS = ["auto", ...Object.keys(ENGINES).filter((name) => name !== "bounded" && name !== "zones")];

const WAYS: [name: string, flags: string[]][] = [
  ...SCHEDULES.map((name): [string, string[]] => [name, ["--engine", "bounded", "--schedule", name]]),
  ["serial, cadical", ["--engine", "bounded", "--solver", "cadical"]],
  ...OTHERS.map((name): [string, string[]] => [name, ["--engine", name]]),
];

export function bounded(): void {
  const row = table("model", ...WAYS.map(([name]) => name));
  const compare = (name: string, ...job: string[]): void =>
    row(name, ...WAYS.map(([, flags]) => firstViolation([...job, ...flags])));
  for (const [processes, models] of Object.entries(LOCKS)) {
    const invariant = mutualExclusion(Number(processes));
    for (const model of models) compare(model, beemModel(model), "--memory", "pso", "--invariant", invariant);
  }
  const cases = { P1: ["G pieces == 0", [3, 7]], P2: ["F pieces > 1", [1, 3]] } as const;
  for (const [name, [formula, sizes]] of Object.entries(cases)) {
    for (const m of sizes) compare(`${name}, M=${m}`, "fixtures/producer-consumer.mdve", `-DM=${m}`, "--ltl", formula);
  }
}

/** An engine whose program is not installed gets a dash. The timeout is for those that work in other processes. */
function firstViolation(args: readonly string[]): string {
  const command = [process.execPath, resolve("dist/cli.cjs"), "check", ...args, "--threads", "1", "--json"];
  const run = measure("prlimit", [`--cpu=${SECONDS_ALLOWED}`, ...command, "--timeout", `${10 * SECONDS_ALLOWED}`]);
  if (run.status === 2) return "-";
  if (run.status === 3 || run.status! > 128) return "none";
  if (run.status !== 1) throw new Error(`fencepost check ${args.join(" ")} exited with ${run.status}`);
  const { frames } = resultOf<CheckResult>(run);
  return seconds(run.processorSeconds) + (frames ? ` (${frames})` : "");
}
