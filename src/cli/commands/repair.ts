import { type Command, Option } from "commander";
import { printPlacement } from "../../../transforms/store-buffers/placement-file.js";
import type { RepairProgress } from "../../../transforms/synthesis/rounds.js";
import { error, InputError } from "../../model/diagnostic.js";
import { limitOf } from "../../model/phase.js";
import type { RepairOptions } from "../../pipeline/repair.js";
import { costsOf, fileName } from "../../pipeline/values.js";
import { withoutReason } from "../../results/repair.js";
import { unstartedRepair } from "../../results/unstarted.js";
import { Exit } from "../exit.js";
import { checkOutputs, readSource, writeOutput } from "../files.js";
import * as flags from "../flags.js";
import { type Inputs, readInputs } from "../inputs.js";
import { printResult, warn, warnIdleCosts, withSearch } from "../terminal.js";

type Flags = flags.SearchCommandFlags<number | "auto"> &
  flags.ReportFlags &
  Pick<RepairOptions, "using" | "strategy" | "all" | "explain"> & {
    readonly cost?: RepairOptions["costs"];
    readonly output?: string;
  };

const EXIT = {
  repaired: Exit.DONE,
  "already-correct": Exit.DONE,
  unrepairable: Exit.VIOLATED,
  inconclusive: Exit.INCONCLUSIVE,
};

export function addRepair(program: Command): void {
  const command = program.command("repair").description("find the cheapest atomic writes or fences").action(run);
  command
    .optionsGroup("Repair:")
    .addOption(new Option("--using <items>", "what to place").choices(["atomic", "fence", "both"]).default("atomic"))
    .addOption(
      new Option("--strategy <name>", "a proved minimum, or a heuristic")
        .choices(["minimum", "hazard"])
        .default("minimum"),
    )
    .option("--cost <atomic=A,fence=F>", "what each item costs (default: 1 each)", costsOf(["atomic", "fence"]))
    .option("--all", "list every cheapest placement")
    .option("--explain", "show for each item the violation that returns without it");
  flags.addProperties(command);
  flags.addMemory(command, "pso", { autoDepth: true });
  flags.addModel(command);
  flags.addReduction(command, "auto");
  flags.addSearch(command);
  flags
    .addOutput(command)
    .option("-o, --output <file>", "write the placement here, or with - in place of the report", fileName);
  flags.addReport(command);
}

async function run(path: string, options: Flags): Promise<void> {
  const { output, report, json, cost: costs } = options;
  if (output === "-" && json) throw new InputError(error("output-twice", "--json and -o - both need standard output"));
  const source = readSource(path);
  const explain = options.explain || report !== undefined;
  const [{ repair }, { repairText }] = await Promise.all([
    import("../../pipeline/repair.js"),
    import("../../report/repair-text.js"),
  ]);
  let inputs: Inputs | undefined;
  const result = await withSearch(options, async (search, status) => {
    const { model, placement, implied, specification } = (inputs = await readInputs(source, options, search));
    checkOutputs(output, report);
    warnIdleCosts(costs, options.using!);
    const onRound = (progress: RepairProgress): void => {
      status.context = progressText(progress);
      status.show("");
    };
    return repair(model, specification, {
      ...options,
      ...search,
      costs,
      placement,
      implied,
      explain,
      onRound,
      onWarning: warn,
    });
  }).catch((thrown: unknown) => unstartedRepair(limitOf(thrown), options));
  process.exitCode = EXIT[result.verdict];
  const printed = options.explain ? result : { ...result, items: result.items.map(withoutReason) };
  if (output === "-") process.stderr.write(repairText(printed, source));
  else printResult(printed, json, () => repairText(printed, source));
  if (!inputs) return;
  const { model } = inputs;
  if (output !== undefined && result.cost !== undefined) writeOutput(output, printPlacement(result.placement, model));
  if (report === undefined) return;
  const { repairPage } = await import("../../report/html/repair-page.js");
  writeOutput(report, repairPage(result, source, model));
}

function progressText({ round, depth, lowerBound, upperBound }: RepairProgress): string {
  const cost = upperBound === undefined ? `at least ${lowerBound}` : `${lowerBound} to ${upperBound}`;
  return `round ${round}, buffer depth ${depth}, cost ${cost}`;
}
