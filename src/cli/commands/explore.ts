import { extname } from "node:path";
import { error, InputError } from "../../model/diagnostic.js";
import { limitOf } from "../../model/phase.js";
import { count } from "../../pipeline/count.js";
import type { Options, SettingsAtDepth } from "../../pipeline/settings.js";
import { exploreText } from "../../report/check-text.js";
import { unstartedCount } from "../../results/unstarted.js";
import { Exit } from "../exit.js";
import { checkOutputs, readSource, writeOutput } from "../files.js";
import { readInputs } from "../inputs.js";
import { printResult, supervise } from "../terminal.js";

export async function run(path: string, options: Options & SettingsAtDepth): Promise<void> {
  const { graph, json } = options;
  if (graph === "-" && json)
    throw new InputError(error("output-twice", "--json and --graph - both need standard output"));
  const source = readSource(path);
  const result = await supervise(options, async (request, status) => {
    const { inputs } = await readInputs("explore", source, request);
    if (graph !== undefined) {
      checkOutputs(graph);
      const { drawStates } = await import("../../pipeline/graph.js");
      const drawing = await drawStates(...inputs, formatOf(graph));
      status.clear();
      writeOutput(graph, drawing);
      if (graph === "-") return undefined;
    }
    return count(...inputs);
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
