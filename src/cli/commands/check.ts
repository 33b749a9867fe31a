import type { Command } from "commander";
import { limitOf } from "../../model/phase.js";
import { check } from "../../pipeline/check.js";
import { checkText } from "../../report/check-text.js";
import { unstartedCheck } from "../../results/unstarted.js";
import { Exit } from "../exit.js";
import { checkOutputs, readSource, writeOutput } from "../files.js";
import * as flags from "../flags.js";
import { type Inputs, readInputs } from "../inputs.js";
import { printResult, warn, withSearch } from "../terminal.js";

type Flags = flags.SearchCommandFlags<number | "auto"> & flags.ReportFlags;

const EXIT = { holds: Exit.DONE, violated: Exit.VIOLATED, inconclusive: Exit.INCONCLUSIVE };

export function addCheck(program: Command): void {
  const command = program.command("check").description("give a verdict, and a trace for a violation").action(run);
  flags.addProperties(command);
  flags.addMemory(command, "sc", { autoDepth: true });
  flags.addModel(command);
  flags.addReduction(command, "auto");
  flags.addSearch(command);
  flags.addReport(flags.addOutput(command));
}

async function run(path: string, options: Flags): Promise<void> {
  const source = readSource(path);
  let inputs: Inputs | undefined;
  const result = await withSearch(options, async (search) => {
    const { model, placement, specification } = (inputs = await readInputs(source, options, search));
    checkOutputs(options.report);
    return check(model, specification, { ...options, ...search, placement, onWarning: warn });
  }).catch((thrown: unknown) => unstartedCheck(limitOf(thrown), options));
  process.exitCode = EXIT[result.verdict];
  printResult(result, options.json, checkText);
  if (options.report === undefined || !inputs) return;
  const { checkPage } = await import("../../report/html/check-page.js");
  writeOutput(options.report, checkPage(result, source, inputs.model, inputs.placement));
}
