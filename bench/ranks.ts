// The memory that LTSmin's distributed tool takes for each state and rank. It needs pins2lts-dist and Open MPI.

import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { CheckResult } from "../src/results/check.js";
import { mpirun } from "../test/peers/launcher.js";
import { beemModel, fencepost, resultOf } from "./measure.js";
import { megabytes, table } from "./table.js";

const CASES = [
  ["peterson.1", 2],
  ["peterson.4", 2],
  ["peterson.4", 4],
  ["bakery.6", 2],
] as const;

/** A check keeps a parent for each state, so it takes more than a count. The first model shows what an idle rank takes. */
export function ranks(): void {
  const folder = mkdtempSync(join(tmpdir(), "fencepost-bench-"));
  const row = table("model", "states", "ranks", "largest rank", "all ranks", "bytes a state", "processor time");
  for (const [model, count] of CASES) {
    const file = join(folder, `${model}.${count}`);
    const launcher = `${mpirun(count)} time -a -o '${file}' -f '%M %U'`;
    const engine = ["--engine", "ltsmin", "--launcher", launcher, "--work-dir", folder];
    const { states, verdict } = resultOf<CheckResult>(
      fencepost("check", beemModel(model), "--reduce", "none", ...engine, "--json"),
    );
    if (verdict !== "holds") throw new Error(`${model} on ${count} ranks is ${verdict}`);
    const lines = readFileSync(file, "utf8").trim().split("\n");
    const [sizes, times] = [0, 1].map((column) => lines.map((line) => Number(line.split(" ")[column])));
    const [kilobytes, seconds] = [sizes, times].map((figures) => figures.reduce((a, b) => a + b));
    row(
      model,
      states,
      count,
      megabytes(Math.max(...sizes) / 1024),
      megabytes(kilobytes / 1024),
      (1024 * kilobytes) / states,
      `${Math.round(seconds)} s`,
    );
  }
  rmSync(folder, { recursive: true });
}
