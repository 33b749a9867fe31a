import { limitOf } from "../../model/phase.js";
import { check } from "../../pipeline/check.js";
import type { Inputs } from "../../pipeline/request.js";
import type { Options } from "../../pipeline/settings.js";
import { checkText } from "../../report/check-text.js";
import { unstartedCheck } from "../../results/unstarted.js";
import { Exit } from "../exit.js";
import { checkOutputs, readSource, writeOutput } from "../files.js";
import { readInputs } from "../inputs.js";
import { printResult, supervise } from "../terminal.js";
const EXIT = { holds: Exit.DONE, violated: Exit.VIOLATED, inconclusive: Exit.INCONCLUSIVE };

export async function run(path: string, options: Options): Promise<void> {
  const source = readSource(path);
  let inputs: Inputs<Options> | undefined;
  const result = await supervise(options, async (request) => {
    const read = await readInputs("check", source, request);
    ({ inputs } = read);
    checkOutputs(options.report);
    const found = await check(...inputs);
    return read.subject.retell?.(found) ?? found;
  }).catch((thrown: unknown) => unstartedCheck(limitOf(thrown), options));
  process.exitCode = EXIT[result.verdict];
  printResult(result, options.json, checkText);
  if (options.report === undefined || !inputs) return;
  const [model, , { placement = [] }] = inputs;
  const { checkPage } = await import("../../report/html/check-page.js");
  writeOutput(options.report, checkPage(result, source, model, placement));
}
