// Fischer's lock with eight processes, and how far each kind of zone gets in a minute.

import type { CheckResult } from "../src/results/check.js";
import { fencepost, type Measurement, resultOf } from "./measure.js";
import { megabytes, seconds, table } from "./table.js";

/** In seconds. */
const PATIENCE = Number(process.env.PATIENCE ?? 60);

/** Each with a size at which to start, which takes global zones well under a second. */
const FAMILIES = [
  ["fischer", 6, "-D", "K=10"],
  ["philosophers", 5],
  ["timers", 4],
] as const;

function check(name: string, size: number, ...flags: string[]): Measurement {
  return fencepost("check", `fixtures/timed/${name}.mdve`, "-D", `N=${size}`, ...flags, "--json");
}

export function timed(): void {
  const row = table("model", "zones", "N", "stored", "time", "processor time", "memory");
  const report = (title: string, size: number, run: Measurement): void => {
    const { zones, states } = resultOf<CheckResult>(run);
    row(title, zones!, size, states, seconds(run.seconds), seconds(run.processorSeconds), megabytes(run.megabytes));
  };
  report("fischer -D K=10", 8, check("fischer", 8, "-D", "K=10"));
  for (const [name, first, ...flags] of FAMILIES) {
    for (const kind of ["global", "local"]) {
      const runs: Measurement[] = [];
      // A size that would take too long, by the growth so far, is not tried.
      const expected = (): number => (runs.length < 2 ? 0 : runs.at(-1)!.seconds ** 2 / runs.at(-2)!.seconds);
      while (expected() < PATIENCE) {
        const run = check(name, first + runs.length, ...flags, "--zones", kind, "--timeout", `${PATIENCE}`);
        if (resultOf<CheckResult>(run).verdict !== "holds") break;
        runs.push(run);
      }
      if (runs.length > 0) report([name, ...flags].join(" "), first + runs.length - 1, runs.at(-1)!);
    }
  }
}
