import { readFileSync } from "node:fs";
import { type Command, Option } from "commander";
import { isLitmus } from "../../syntax/formats.js";
import { Exit, exitCodeOf } from "../exit.js";
import { readSource, writeOutput } from "../files.js";

interface Flags {
  readonly write?: boolean;
  readonly check?: boolean;
}

export function addFmt(program: Command): void {
  program
    .command("fmt")
    .description("format DVE, keeping comments")
    .argument("<files...>", ".dve or .litmus files, or - for standard input")
    .addOption(new Option("--write", "rewrite the files in place").conflicts("check"))
    .option("--check", "list the files that are not formatted, and exit with 1 if there are any")
    .action(run);
}

/** A bad file is reported, and the rest go on. */
async function run(paths: readonly string[], { write, check }: Flags): Promise<void> {
  const { formatSource } = await import("../../syntax/format.js");
  const { formatLitmus } = await import("../../litmus/format.js");
  const format = (path: string): number => {
    const source = readSource(path);
    const text = isLitmus(source) ? formatLitmus(source) : formatSource(source);
    const changed = text !== (path === "-" ? source.text : readFileSync(path, "utf8"));
    if (check && changed) process.stdout.write(`${source.name}\n`);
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
