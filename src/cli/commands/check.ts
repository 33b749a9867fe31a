import type { Command } from "commander";
import { check } from "../../../transforms/pipeline/check.js";
import { checkText } from "../../report/check-text.js";
import { Exit } from "../exit.js";
import { checkOutputs, writeOutput } from "../files.js";
import * as flags from "../flags.js";
import { readInputs } from "../inputs.js";
import { printResult, withSearch } from "../terminal.js";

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
  const { source, model, placement, specification } = await readInputs(path, options);
  checkOutputs(options.report);
  const result = await withSearch(options, (search) =>
    check(model, specification, { ...options, ...search, placement }),
  );
  process.exitCode = EXIT[result.verdict];
  printResult(result, options.json, checkText);
  if (options.report === undefined) return;
  const { checkPage } = await import("../../report/html/check-page.js");
  writeOutput(options.report, checkPage(result, source, model, placement));
}
