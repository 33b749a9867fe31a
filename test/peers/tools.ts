import { execFile } from "node:child_process";
import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";

/** A figure that a tool did not give is what it said in its place. */
export interface Report {
  states: number | string;
  verdict?: string;
}

/** What DiVinE's interpreter and LTSmin say of a model, after `divine combine` if there is a .ltl file. */
export async function runPeers({ dve, ltl }: { dve: string; ltl?: string }) {
  const cwd = await mkdtemp(join(tmpdir(), "fencepost-peers-"));
  // Their exit codes say little, so only a tool that cannot start is an error.
  const tool = (name: string, ...args: string[]) =>
    new Promise<string>((resolve, reject) =>
      execFile(name, args, { cwd, maxBuffer: 2 ** 26, timeout: 900_000 }, (failure, stdout, stderr) =>
        failure?.code === "ENOENT" ? reject(new Error(`${name} is not on the PATH.`)) : resolve(stdout + stderr),
      ),
    );
  const file = ltl ? "m.prop1.dve" : "m.dve";
  const temporal = ltl !== undefined || /^system async property/m.test(dve);

  async function divine(): Promise<Report> {
    const metrics = await tool("divine", "metrics", "-r", "-w", "1", file);
    const states = /^Finished: Yes/m.test(metrics) ? figure(metrics, /States-Visited: (\d+)/) : metrics;
    if (!temporal) return { states };
    return {
      states,
      verdict: verdict(await tool("divine", "verify", "-r", "-w", "1", file), /Holds: Yes/, /Holds: No/),
    };
  }

  async function ltsmin(): Promise<Report> {
    const complaints = await tool("divine", "compile", "-l", file);
    if (/error/i.test(complaints)) return { states: complaints };
    const search = (...args: string[]) => tool("dve2lts-mc", "--threads=1", "-s23", ...args, `${file}2C`);
    const states = figure(await search("--strategy=bfs"), /Explored (\d+) states/);
    if (!temporal) return { states };
    return { states, verdict: verdict(await search("--strategy=cndfs"), /Empty product/, /Accepting cycle FOUND/) };
  }

  try {
    await writeFile(join(cwd, "m.dve"), dve);
    if (ltl) {
      await writeFile(join(cwd, "m.ltl"), ltl);
      await tool("divine", "combine", "-f", "m.ltl", "m.dve");
    }
    const [interpreted, compiled] = await Promise.all([divine(), ltsmin()]);
    return { divine: interpreted, ltsmin: compiled };
  } finally {
    await rm(cwd, { recursive: true });
  }
}

function figure(output: string, pattern: RegExp) {
  const match = pattern.exec(output);
  return match ? Number(match[1]) : output;
}

function verdict(output: string, holds: RegExp, violated: RegExp) {
  return violated.test(output) ? "violated" : holds.test(output) ? "holds" : output;
}
