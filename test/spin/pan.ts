import { execFile } from "node:child_process";
import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";

const run = promisify(execFile);

export interface Report {
  verdict: "holds" | "violated";
  /** With assertions ignored. The verifier then runs on past a run-time error, and may not survive it. */
  states: number | Error;
}

/** What Spin, with its default options, says of each Promela text. It throws if a tool is missing or complains. */
export async function runSpinOnAll(texts: readonly string[]) {
  const reports: Report[] = [];
  const waiting = texts.entries();
  const work = async () => {
    for (const [i, text] of waiting) reports[i] = await runSpin(text);
  };
  await Promise.all([work(), work()]);
  return reports;
}

/** `search` has the options that choose another search than the default one. */
export async function runSpin(promela: string, search = { gcc: [] as string[], pan: [] as string[] }): Promise<Report> {
  const cwd = await mkdtemp(join(tmpdir(), "fencepost-spin-"));
  const tool = async (name: string, ...args: string[]) => (await run(name, args, { cwd, maxBuffer: 2 ** 26 })).stdout;
  const figure = async (pattern: RegExp, ...args: string[]) => {
    const report = await tool("./pan", "-n", "-w20", "-m400000", ...search.pan, ...args);
    if (/too small|MEMLIM bound/.test(report)) throw new Error(report);
    return Number(pattern.exec(report)![1]);
  };
  try {
    await writeFile(join(cwd, "model.pml"), promela);
    const complaints = await tool("spin", "-a", "model.pml");
    if (/error/i.test(complaints)) throw new Error(complaints);
    await tool(
      "gcc",
      "-O0",
      "-w",
      "-fwrapv",
      "-DMEMLIM=512",
      ...search.gcc,
      ...(/-DVECTORSZ=\d+/.exec(promela) ?? []),
      "-o",
      "pan",
      "pan.c",
    );
    const errors = await figure(/errors: (\d+)/, ...(/^never/m.test(promela) ? ["-a"] : []));
    return {
      verdict: errors > 0 ? "violated" : "holds",
      states: await figure(/(\d+) states, stored/, "-A").catch((failure: Error) => failure),
    };
  } finally {
    await rm(cwd, { recursive: true });
  }
}
