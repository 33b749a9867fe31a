import { extname } from "node:path";
import type { Command } from "commander";
import { error, InputError } from "../../model/diagnostic.js";
import { limitOf } from "../../model/phase.js";
import { count } from "../../pipeline/count.js";
import { fileName } from "../../pipeline/values.js";
import { exploreText } from "../../report/check-text.js";
import { unstartedCount } from "../../results/unstarted.js";
import { Exit } from "../exit.js";
import { checkOutputs, readSource, writeOutput } from "../files.js";
import * as flags from "../flags.js";
import { readInputs } from "../inputs.js";
import { printResult, warnIdle, withSearch } from "../terminal.js";

type Flags = flags.SearchCommandFlags & { readonly graph?: string };

export function addExplore(program: Command): void {
  const command = program.command("explore").description("count states, transitions and deadlocks").action(run);
  flags.addMemory(command, "sc", { autoDepth: false });
  flags.addModel(command);
  flags.addProperties(command);
  flags.addReduction(command, "none");
  flags.addSearch(command);
  flags
    .addOutput(command)
    .option("--graph <file>", "draw a small state space, as .dot or .svg; - prints DOT", fileName);
}

async function run(path: string, options: Flags): Promise<void> {
  const { graph, json } = options;
  if (graph === "-" && json)
    throw new InputError(error("output-twice", "--json and --graph - both need standard output"));
  const source = readSource(path);
  const result = await withSearch(options, async (search, status) => {
    const { model, placement, specification } = await readInputs(source, options, search);
    if ((options.invariant || options.deadlock) && options.reduce === "none") {
      warnIdle(
        options.invariant ? "--invariant" : "--deadlock",
        "when states are only counted",
        "check gives a verdict",
      );
    }
    if (graph !== undefined) {
      checkOutputs(graph);
      const { drawStates } = await import("../../pipeline/graph.js");
      const drawing = await drawStates(model, specification, { ...options, ...search, placement }, formatOf(graph));
      status.clear();
      writeOutput(graph, drawing);
      if (graph === "-") return undefined;
    }
    return count(model, specification, { ...options, ...search, placement });
  }).catch((thrown: unknown) => {
    if (graph === "-") throw thrown;
    return unstartedCount(limitOf(thrown));
  });
  if (!result) return;
  process.exitCode = result.complete ? Exit.DONE : Exit.INCONCLUSIVE;
  printResult(result, json, exploreText);
}

function formatOf(path: string): "dot" | "svg" {
  const extension = extname(path).toLowerCase();
  if (extension === ".svg") return "svg";
  if ([".dot", ".gv", ""].includes(extension)) return "dot";
  throw new InputError(error("bad-output", `cannot draw a ${extension} file`, undefined, "name it .dot or .svg"));
}
