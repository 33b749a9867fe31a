// Reads the files of the litmus command, and sends each result where it belongs.

import { dirname, join } from "node:path";
import { setFlagsFromString } from "node:v8";
import { error, InputError } from "../../model/diagnostic.js";
import { CUT_SHORT, refusal } from "../../pipeline/litmus/answer.js";
import { type Batch, runBatch } from "../../pipeline/litmus/batch.js";
import { type Options, warnOfIdle } from "../../pipeline/settings.js";
import type { Answered } from "../../report/html/litmus-page.js";
import { comparisonText, herdText, inconclusiveText, repairText } from "../../report/litmus-text.js";
import { type LitmusResult, type TestResult, withoutStories } from "../../results/litmus.js";
import { counted, grouped, LIMIT_TEXT } from "../../results/wording.js";
import { Exit } from "../exit.js";
import { checkOutputs, readSource, writeOutput } from "../files.js";
import { filesAt, type Found, isFolder, makeFolder } from "../folders.js";
import { stderr, stdout } from "../streams.js";
import { supervise, warn } from "../terminal.js";

/** The first that any test calls for is that of the command. */
const EXITS = [Exit.BAD_INPUT, Exit.VIOLATED, Exit.INCONCLUSIVE];

export async function run(paths: readonly string[], flags: Omit<Options, "placement">): Promise<void> {
  warnOfIdle({ ...flags, onWarning: warn }, { command: "litmus" });
  const files = paths.flatMap((path) => filesAt(path, ".litmus"));
  if (files.length >= MANY_TESTS) optimiseLater();
  const tests = files.map(read);
  const outputs = outputsFor(paths, files, flags);
  checkOutputs(flags.report);
  const stories = flags.report === undefined ? undefined : { trace: true, explain: true };
  const answered: Answered[] = [];
  const exits = new Set<number>();
  let done = 0;
  const ending = await supervise(flags, ({ signal, onProgress, onPhase }, status) =>
    runBatch(tests, { ...flags, ...stories, signal, onProgress, onPhase }, (result, index) => {
      if (stdout.isTTY || exitOf(result) !== Exit.DONE || flags.repair) status.clear();
      exits.add(exitOf(result));
      const test = tests[index];
      if (stories) answered.push({ result, source: "error" in test ? undefined : test });
      print(stories ? withoutStories(result, flags.trace) : result, flags, outputs?.[index]);
      status.context = `${grouped(++done)} of ${counted(tests.length, "test")}`;
      status.show("");
    }),
  ).finally(() => gathered.flush());
  const cut =
    ending && `inconclusive: ${LIMIT_TEXT[ending]}, after ${grouped(done)} of ${counted(tests.length, "test")}`;
  if (cut) {
    stderr.write(`${cut}\n`);
    exits.add(Exit.INCONCLUSIVE);
  }
  process.exitCode = EXITS.find((exit) => exits.has(exit)) ?? Exit.DONE;
  if (stories) writeOutput(flags.report, (await import("../../report/html/litmus-page.js")).litmusPage(answered, cut));
}

const MANY_TESTS = 50;

/**
 * Small tests warm up much code and make little of it hot, and Node 20 would spend a quarter of its time optimising
 * all that. Later versions have a cheaper tier for it, and no such flag.
 */
function optimiseLater(): void {
  if (process.versions.node.startsWith("20.")) setFlagsFromString("--interrupt-budget=1000000");
}

function read({ path, failure }: Found): Batch["tests"][number] {
  try {
    return failure ? refusal(path, failure) : readSource(path);
  } catch (thrown) {
    return refusal(path, thrown);
  }
}

/** A file for each test, unless they all go to standard output. A folder gets the layout of the inputs. */
function outputsFor(paths: readonly string[], files: readonly Found[], flags: Options): string[] | undefined {
  const { output, repair, json } = flags;
  const misuse = (message: string): InputError => new InputError(error("bad-output", message));
  if (output !== undefined && !repair) throw misuse("-o writes repaired tests, so it needs --repair");
  if (output === "-" && json) throw misuse("--json and -o - both need standard output");
  if (output === undefined || output === "-") return undefined;
  const several = paths.length > 1 || isFolder(paths[0]);
  const intoFolder = several || isFolder(output) || /[/\\]$/.test(output);
  const outputs = files.map(({ relative }) =>
    intoFolder ? join(output, relative === "-" ? "stdin.litmus" : relative) : output,
  );
  const wanted = outputs.filter((_, i) => !files[i].failure);
  if (intoFolder) new Set(wanted.map((path) => dirname(path))).forEach((folder) => makeFolder(folder));
  checkOutputs(...wanted, flags.report);
  return outputs;
}

function exitOf(result: LitmusResult): number {
  if ("error" in result) return result.code === CUT_SHORT ? Exit.INCONCLUSIVE : Exit.BAD_INPUT;
  const verdicts = [result, result.repair, ...(result.models ?? [])].map((part) => part?.verdict);
  if (verdicts.includes("unrepairable")) return Exit.VIOLATED;
  return verdicts.includes("inconclusive") ? Exit.INCONCLUSIVE : Exit.DONE;
}

/** A write costs a tenth as much as a small test. So unless a terminal shows them, results wait for the next pause. */
const gathered = {
  text: "",
  write(text: string): void {
    if (stdout.isTTY) return stdout.write(text);
    if (this.text === "") setImmediate(() => this.flush());
    this.text += text;
  },
  flush(): void {
    if (this.text !== "") stdout.write(this.text);
    this.text = "";
  },
};

/** Standard error may go to the same place, so it waits its turn. */
const aside = {
  write(text: string): void {
    gathered.flush();
    stderr.write(text);
  },
};

function print(result: LitmusResult, { json }: Options, output?: string): void {
  const repaired = "error" in result ? undefined : result.repair?.text;
  if (output !== undefined && repaired !== undefined) writeOutput(output, repaired);
  if (json) gathered.write(`${JSON.stringify(result)}\n`);
  if ("error" in result) aside.write(`${result.error}\n`);
  else if (!json) printText(result, output === undefined);
}

/** Standard output holds only herd7's blocks or only tests, so that another program can read it. */
function printText(result: TestResult, testsToStdout: boolean): void {
  if (result.repair) {
    const { text } = result.repair;
    (testsToStdout ? aside : gathered).write(repairText(result));
    if (testsToStdout && text !== undefined) gathered.write(text.endsWith("\n") ? text : `${text}\n`);
  } else if (result.models) gathered.write(comparisonText(result));
  else if (result.verdict === "inconclusive") aside.write(inconclusiveText(result));
  else gathered.write(herdText(result));
}
