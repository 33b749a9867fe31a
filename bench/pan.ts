import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { CORPUS, measure, type Measurement, median } from "./measure.js";

/**
 * Times Spin's verifier alone, without reduction, on BEEM's own Promela. A first run finds the depth of the stack and
 * the number of states. The stack is then cut to fit, and the faster of the two nearest table sizes is taken.
 */
export function pan(model: string, formula?: string): Measurement & { readonly states: number } {
  const folder = mkdtempSync(join(tmpdir(), "fencepost-bench-"));
  try {
    const promela = readFileSync(join(CORPUS, "beem/promela", `${model}.pm`), "utf8");
    writeFileSync(join(folder, "model.pml"), formula ? `${promela}\nltl property { ${formula} }\n` : promela);
    execFileSync("spin", ["-o1", "-o2", "-o3", "-a", "model.pml"], { cwd: folder });
    const defines = formula ? ["-DNOFAIR"] : ["-DSAFETY", "-DNOCLAIM"];
    execFileSync("gcc", ["-w", "-O2", "-DNOREDUCE", ...defines, "-o", "pan", "pan.c"], { cwd: folder });

    const run = (depth: number, bits: number): Measurement => {
      const result = measure("./pan", ["-E", "-n", ...(formula ? ["-a"] : []), `-m${depth}`, `-w${bits}`], folder);
      if (!/errors: 0/.test(result.output) || /too small/.test(result.output)) throw new Error(result.output);
      return result;
    };
    const { output } = run(20_000_000, 24);
    const [depth, states] = [/depth reached (\d+)/, /([\d.e+]+) states, stored/].map((figure) =>
      Number(figure.exec(output)![1]),
    );
    const trials = [0, 1]
      .map((more) => Math.ceil(Math.log2(states)) + more)
      .map((bits) => ({ bits, first: run(depth + 10, bits) }));
    const { bits, first } = trials.reduce((a, b) => (a.first.seconds <= b.first.seconds ? a : b));
    return { ...median(() => run(depth + 10, bits), first), states };
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
