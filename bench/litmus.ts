import { join } from "node:path";
import { CORPUS, measure, median } from "./measure.js";
import { seconds, table } from "./table.js";

/** The corpus holds a few tests that are refused, so the exit code says nothing here. */
export function litmus(): void {
  const row = table("threads", "tests", "time", "processor time a test");
  for (const threads of ["1", "2"]) {
    const args = ["dist/cli.cjs", "litmus", join(CORPUS, "litmus"), "--memory", "tso", "--threads", threads, "--json"];
    const run = median(() => measure(process.execPath, args));
    const tests = run.output.trim().split("\n").length;
    row(threads, tests, seconds(run.seconds), `${((1000 * run.processorSeconds) / tests).toFixed(2)} ms`);
  }
}
