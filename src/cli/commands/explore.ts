import type { Command } from "commander";
import { count } from "../../../transforms/pipeline/count.js";
import { exploreText } from "../../report/check-text.js";
import { Exit } from "../exit.js";
import * as flags from "../flags.js";
import { readInputs } from "../inputs.js";
import { printResult, withSearch } from "../terminal.js";

type Flags = flags.ModelFlags &
  flags.MemoryFlags &
  flags.PropertyFlags &
  flags.ReductionFlags &
  flags.SearchFlags &
  flags.OutputFlags;

export function addExplore(program: Command): void {
  const command = program.command("explore").description("count states, transitions and deadlocks").action(run);
  flags.addMemory(command, "sc", { autoDepth: false });
  flags.addModel(command);
  flags.addProperties(command);
  flags.addReduction(command, "none");
  flags.addSearch(command);
  flags.addOutput(command);
}

async function run(path: string, options: Flags): Promise<void> {
  const { model, placement, specification } = await readInputs(path, options);
  const result = await withSearch(options, (search) =>
    count(model, specification, { ...options, ...search, placement }),
  );
  process.exitCode = result.complete ? Exit.DONE : Exit.INCONCLUSIVE;
  printResult(result, options.json, exploreText);
}
