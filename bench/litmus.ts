import { join } from "node:path";
import { CORPUS, measure, median } from "./measure.js";
import { seconds, table } from "./table.js";

const SUITES = [
  ["litmus", "tso", "1"],
  ["litmus", "tso", "2"],
  ["litmus-weak/aarch64", "aarch64", "1"],
  ["litmus-weak/riscv", "rvwmo", "1"],
  ["litmus-weak/riscv", "ztso", "1"],
];

/** The corpus holds a test that is refused, so the exit code says nothing here. */
export function litmus(): void {
  const row = table("memory", "threads", "tests", "time", "processor time a test");
  for (const [folder, memory, threads] of SUITES) {
    const args = ["dist/cli.cjs", "litmus", join(CORPUS, folder), "--memory", memory, "--threads", threads, "--json"];
    const run = median(() => measure(process.execPath, args));
    const tests = run.output.trim().split("\n").length;
    row(memory, threads, tests, seconds(run.seconds), `${((1000 * run.processorSeconds) / tests).toFixed(2)} ms`);
  }
}
