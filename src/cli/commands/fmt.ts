import { readFileSync } from "node:fs";
import { formatLitmus } from "../../litmus/format.js";
import type { Options } from "../../pipeline/settings.js";
import { formatSource } from "../../syntax/format.js";
import { isLitmus } from "../../syntax/formats.js";
import { Exit, exitCodeOf } from "../exit.js";
import { readSource, writeOutput } from "../files.js";
import { stdout } from "../streams.js";

/** A bad file is reported, and the rest go on. */
export async function run(paths: readonly string[], { write, check }: Options): Promise<void> {
  const format = (path: string): number => {
    const source = readSource(path);
    const text = isLitmus(source) ? formatLitmus(source) : formatSource(source);
    const changed = text !== (path === "-" ? source.text : readFileSync(path, "utf8"));
    if (check && changed) stdout.write(`${source.name}\n`);
    if (!check && (changed || !write || path === "-")) writeOutput(write ? path : "-", text);
    return check && changed ? Exit.VIOLATED : Exit.DONE;
  };
  let worst: number = Exit.DONE;
  for (const path of paths) {
    try {
      worst = Math.max(worst, format(path));
    } catch (failure) {
      worst = Math.max(worst, exitCodeOf(failure));
    }
  }
  process.exitCode = worst;
}
