// The symbolic engine: large counts beside LTSmin, `auto` beside the better engine, and repairs of larger locks.

import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { groupBy } from "../src/analysis/groups.js";
import type { ExploreResult } from "../src/results/check.js";
import type { RepairResult } from "../src/results/repair.js";
import { beemModel, CORPUS, corpusRows, fencepost, type Measurement, resultOf } from "./measure.js";
import { mutualExclusion } from "./repair.js";
import { megabytes, seconds, table, times } from "./table.js";

const timeOf = (run: Measurement): string => (run.status === 3 ? "unfinished" : seconds(run.seconds));

/** LTSmin's time includes compiling the model. Its column is empty unless pins2lts-sym is on the PATH. */
export function symbolicCounts(): void {
  const row = table("model", "states", "engine", "time", "memory", "LTSmin, symbolic");
  const hasLtsmin = !spawnSync("pins2lts-sym", ["--version"]).error;
  const cases = ["lamport.1 --memory pso", "lamport.1 --memory pso --depth 2", "lamport.5 --memory pso"];
  for (const name of [...cases, "peterson.4 --memory tso"]) {
    const [model, ...flags] = name.split(" ");
    const count = (...more: string[]): Measurement =>
      fencepost("explore", beemModel(model), ...flags, ...more, "--timeout", "30", "--json");
    const run = count();
    const { states, engine } = resultOf<ExploreResult>(run);
    const peer = hasLtsmin ? timeOf(count("--engine", "ltsmin", "--backend", "sym")) : "";
    row(name, states, engine!, timeOf(run), megabytes(run.megabytes), peer);
  }
}

/** In each family, the instance of known size that is nearest to five million states. */
export function engineChoice(): void {
  const distance = ([, states]: string[]): number => Math.abs(Math.log(Number(states) / 5e6));
  const known = corpusRows("beem/expected.tsv").filter(([, states]) => states !== "");
  const row = table("model", "states", "explicit", "symbolic", "auto", "over the better", "within 1.5× + 1 s");
  for (const family of groupBy(known, ([model]) => model.split(".")[0]).values()) {
    const [[model, states, ...rest]] = family.sort((a, b) => distance(a) - distance(b));
    const overflow = rest.some((cell) => cell.includes("wrapping semantics")) ? "wrap" : "error";
    const count = (engine: string, timeout: number): Measurement =>
      fencepost("explore", beemModel(model), "--overflow", overflow, "--engine", engine, "--timeout", `${timeout}`);
    const explicit = count("explicit", 20);
    const [symbolic, auto] = [count("symbolic", explicit.seconds), count("auto", 31)];
    const better = Math.min(explicit.seconds, symbolic.status === 3 ? Infinity : symbolic.seconds);
    const met = auto.seconds <= 1.5 * better + 1 ? "yes" : "no";
    row(model, Number(states), timeOf(explicit), timeOf(symbolic), timeOf(auto), times(auto.seconds / better), met);
  }
}

/** One more process takes far more than four times as long, so a lock that needs a quarter of the minute is its last. */
const MINUTE = { whole: 60, last: 15 };

/** Each lock grows from four processes, until a minute gives no proved minimum. Up to five, places in the code count too. */
export function lockSizes(): void {
  const row = table("lock", "memory", "processes", "minimum", "time", "with `--count code`", "time");
  for (const lock of ["lamport", "peterson", "mcs", "szymanski"]) {
    for (const memory of ["pso", "tso"]) {
      for (let processes = 4, grows = true; grows; processes++) {
        const repair = (count: string): Measurement =>
          fencepost(
            ...["repair", join(CORPUS, "beem/mdve", `${lock}.mdve`), "-D", `N=${processes}`, "--memory", memory],
            ...["--invariant", mutualExclusion(processes), "--count", count, "--timeout", `${MINUTE.whole}`, "--json"],
          );
        const steps = repair("step");
        const code = processes <= 5 ? figuresOf(repair("code")) : ["", ""];
        row(lock, memory, processes, ...figuresOf(steps), ...code);
        grows = resultOf<RepairResult>(steps).minimum && steps.seconds < MINUTE.last;
      }
    }
  }
}

function figuresOf(run: Measurement): (string | number)[] {
  const { minimum, cost, lowerBound } = resultOf<RepairResult>(run);
  return [minimum ? cost! : `${lowerBound} to ${cost ?? "?"}`, timeOf(run)];
}
