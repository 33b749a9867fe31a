import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join, resolve } from "node:path";

export const CORPUS = resolve(process.env.CORPUS ?? "../shared/corpus");

export function beemModel(name: string): string {
  return join(CORPUS, "beem", name.includes(".prop") ? "props" : "models", `${name}.dve`);
}

/** The cells of a tab-separated table of the corpus, without its header. */
export function corpusRows(path: string): string[][] {
  const lines = readFileSync(join(CORPUS, path), "utf8").trim().split("\n");
  return lines.slice(1).map((line) => line.split("\t"));
}

/** One whole process. */
export interface Measurement {
  readonly seconds: number;
  readonly processorSeconds: number;
  readonly megabytes: number;
  readonly status: number | null;
  readonly output: string;
}

/** Given extra certificates, Node parses them all before it runs anything. */
const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined };

/** Needs GNU time, since Node cannot ask for a child's peak memory. */
export function measure(command: string, args: readonly string[], cwd?: string): Measurement {
  const start = performance.now();
  const run = spawnSync("time", ["-f", "%U %S %M", command, ...args], {
    cwd,
    env,
    encoding: "utf8",
    maxBuffer: 2 ** 30,
  });
  const seconds = (performance.now() - start) / 1000;
  if (run.error) throw new Error(`GNU time is needed: ${run.error.message}`);
  const [user, system, kilobytes] = run.stderr.trim().split("\n").at(-1)!.split(" ").map(Number);
  return {
    seconds,
    processorSeconds: user + system,
    megabytes: kilobytes / 1024,
    status: run.status,
    output: run.stdout,
  };
}

export function fencepost(...args: string[]): Measurement {
  const run = measure(process.execPath, [resolve("dist/cli.cjs"), ...args]);
  if (![0, 1, 3].includes(run.status!)) throw new Error(`fencepost ${args.join(" ")} exited with ${run.status}`);
  return run;
}

export function resultOf<T>({ output }: Measurement): T {
  return JSON.parse(output) as T;
}

/** The run of median time among three. */
export function median(run: () => Measurement, first: Measurement = run()): Measurement {
  return [first, run(), run()].sort((a, b) => a.seconds - b.seconds)[1];
}

export function geometricMean(values: readonly number[]): number {
  return Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
}
