import { extname } from "node:path";
import { type Command, Option } from "commander";
import { error, InputError } from "../../model/diagnostic.js";
import { phase } from "../../model/phase.js";
import { printTransformed, type Target } from "../../pipeline/print.js";
import { transform } from "../../pipeline/transform.js";
import { fileName } from "../../pipeline/values.js";
import { checkOutputs, readSource, writeOutput } from "../files.js";
import * as flags from "../flags.js";
import { readInputs } from "../inputs.js";
import { warn, warnIdle, withSearch } from "../terminal.js";

interface Flags extends flags.ModelFlags, flags.MemoryFlags, flags.PropertyFlags, flags.ReductionFlags {
  readonly output?: string;
  readonly to?: Target;
  readonly ltlOut?: string;
  readonly explain?: boolean;
  readonly timeout?: number;
}

const TARGETS: Readonly<Record<string, Target>> = { ".pml": "promela", ".dot": "dot", ".gv": "dot" };

export function addTransform(program: Command): void {
  const command = program.command("transform").description("run the passes and print the model").action(run);
  command
    .optionsGroup("Output:")
    .option("-o, --output <file>", "write the model here", fileName)
    .addOption(
      new Option("--to <format>", "the language to print (default: by the name of the output, else dve)").choices([
        "dve",
        "promela",
        "dot",
      ]),
    )
    .option("--ltl-out <file>", "write the formulas, with fairness added, here in place of embedding them", fileName)
    .option("--explain", "say on standard error what each reduction did, and why");
  flags.addMemory(command, "sc", { autoDepth: false });
  flags.addModel(command);
  flags.addProperties(command);
  flags.addReduction(command, "none");
  flags.addTimeout(command.optionsGroup("Limits:"));
}

async function run(path: string, options: Flags): Promise<void> {
  const { output = "-", ltlOut, to = TARGETS[extname(output).toLowerCase()] ?? "dve" } = options;
  if (ltlOut && to === "promela") {
    const hint = "without --ltl-out, the formula becomes a never claim";
    throw new InputError(error("bad-output", "Spin cannot read a .ltl file", undefined, hint));
  }
  const source = readSource(path);
  const { transformed, text } = await withSearch(options, async (limits) => {
    const { model, placement, specification } = await readInputs(source, { ...options, to }, limits);
    if (ltlOut && specification.formulas?.length === 0) {
      throw new InputError(error("no-formula", "--ltl-out needs a formula, from --ltl or --ltl-file"));
    }
    checkOutputs(output, ltlOut);
    const transformed = await phase("transforming the model", limits, () =>
      transform(model, specification, {
        ...options,
        placement,
        separateFormulas: ltlOut !== undefined,
      }),
    );
    return {
      transformed,
      text: await printTransformed(transformed, to, specification, { ...limits, onWarning: warn }),
    };
  });
  if (options.explain && options.reduce === "none") warnIdle("--explain", "without reductions", "add --reduce auto");
  else if (options.explain) {
    const { explanationText } = await import("../../../transforms/reduction/explain.js");
    process.stderr.write(`${explanationText(transformed.explanation)}\n`);
  }
  if (ltlOut) {
    const { printLtlFile } = await import("../../ltl/print.js");
    writeOutput(ltlOut, printLtlFile(transformed.formulas, transformed.model));
  }
  writeOutput(output, text);
}
