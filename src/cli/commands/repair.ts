import { printPlacement } from "../../../transforms/store-buffers/placement-file.js";
import type { RepairProgress } from "../../../transforms/synthesis/rounds.js";
import { error, InputError } from "../../model/diagnostic.js";
import { limitOf } from "../../model/phase.js";
import { repair } from "../../pipeline/repair.js";
import type { Inputs } from "../../pipeline/request.js";
import type { Options } from "../../pipeline/settings.js";
import { repairText } from "../../report/repair-text.js";
import { withoutReason } from "../../results/repair.js";
import { unstartedRepair } from "../../results/unstarted.js";
import { Exit } from "../exit.js";
import { checkOutputs, readSource, writeOutput } from "../files.js";
import { readInputs } from "../inputs.js";
import { stderr, stdout } from "../streams.js";
import { printResult, supervise } from "../terminal.js";

const EXIT = {
  repaired: Exit.DONE,
  "already-correct": Exit.DONE,
  unrepairable: Exit.VIOLATED,
  inconclusive: Exit.INCONCLUSIVE,
};

export async function run(path: string, options: Options): Promise<void> {
  const { output, report, json } = options;
  if (output === "-" && json) throw new InputError(error("output-twice", "--json and -o - both need standard output"));
  const source = readSource(path);
  const explain = options.explain || report !== undefined;
  const rewriting = options.write ? await import("../write-back.js") : undefined;
  rewriting?.checkWriteBack(path, source);
  let read: Inputs<Options> | undefined;
  const result = await supervise(options, async (request, status) => {
    const { inputs, subject } = await readInputs("repair", source, request);
    const [model, specification, settings] = (read = inputs);
    checkOutputs(output, report);
    const onRound = (progress: RepairProgress): void => {
      status.context = progressText(progress);
      status.show("");
    };
    return repair(model, specification, { ...settings, implied: subject.placement, explain, onRound });
  }).catch((thrown: unknown) => unstartedRepair(limitOf(thrown), options));
  process.exitCode = EXIT[result.verdict];
  const printed = options.explain ? result : { ...result, items: result.items.map(withoutReason) };
  if (output === "-") stderr.write(repairText(printed, source));
  else printResult(printed, json, () => repairText(printed, source));
  if (!read) return;
  const [model] = read;
  if (output !== undefined && result.cost !== undefined) writeOutput(output, printPlacement(result.placement, model));
  if (report !== undefined) {
    const { repairPage } = await import("../../report/html/repair-page.js");
    writeOutput(report, repairPage(result, source, model));
  }
  if (!rewriting || result.cost === undefined) return;
  const line = await rewriting.writeBack(source, read, result, options);
  (json || output === "-" ? stderr : stdout).write(`\n${line}\n`);
}

function progressText({ round, depth, lowerBound, upperBound }: RepairProgress): string {
  const cost = upperBound === undefined ? `at least ${lowerBound}` : `${lowerBound} to ${upperBound}`;
  return `round ${round}, buffer depth ${depth}, cost ${cost}`;
}
