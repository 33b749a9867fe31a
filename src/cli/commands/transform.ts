import { extname } from "node:path";
import { error, InputError } from "../../model/diagnostic.js";
import { phase } from "../../model/phase.js";
import { printTransformed, type Target } from "../../pipeline/print.js";
import type { Options } from "../../pipeline/settings.js";
import { transform } from "../../pipeline/transform.js";
import { checkOutputs, readSource, writeOutput } from "../files.js";
import { readInputs } from "../inputs.js";
import { stderr, stdout } from "../streams.js";
import { supervise } from "../terminal.js";

const TARGETS: Readonly<Record<string, Target>> = {
  ".pml": "promela",
  ".c": "pins",
  ".aig": "aiger",
  ".dot": "dot",
  ".gv": "dot",
};

export async function run(path: string, options: Options): Promise<void> {
  const { output = "-", ltlOut, to = TARGETS[extname(output).toLowerCase()] ?? "dve" } = options;
  if (ltlOut && (to === "promela" || to === "pins")) {
    const hint = "without --ltl-out, the formula becomes part of the output";
    throw new InputError(
      error("bad-output", `${to === "pins" ? "LTSmin" : "Spin"} cannot read a .ltl file`, undefined, hint),
    );
  }
  if (to === "aiger") refuseForCircuit(output, ltlOut);
  const source = readSource(path);
  const { transformed, text } = await supervise({ ...options, to }, async (request) => {
    const [model, specification, settings] = (await readInputs("transform", source, request)).inputs;
    if (ltlOut && specification.formulas?.length === 0) {
      throw new InputError(error("no-formula", "--ltl-out needs a formula, from --ltl or --ltl-file"));
    }
    checkOutputs(output, ltlOut);
    const transformed = await phase("transforming the model", settings, () =>
      transform(model, specification, { ...settings, separateFormulas: ltlOut !== undefined }),
    );
    return { transformed, text: await printTransformed(transformed, to, specification, settings) };
  });
  if (options.explain && (options.reduce ?? "none") !== "none") {
    const { explanationText } = await import("../../../transforms/reduction/explain.js");
    stderr.write(`${explanationText(transformed.explanation)}\n`);
  }
  if (ltlOut) {
    const { printLtlFile } = await import("../../ltl/print.js");
    writeOutput(ltlOut, printLtlFile(transformed.formulas, transformed.model));
  }
  writeOutput(output, text);
}

function refuseForCircuit(output: string, ltlOut?: string): void {
  if (ltlOut)
    throw new InputError(error("bad-output", "a circuit carries its formula itself", undefined, "leave out --ltl-out"));
  if (output === "-" && stdout.isTTY) {
    throw new InputError(
      error("bad-output", "a circuit is binary, and no terminal can show it", undefined, "add -o FILE.aig"),
    );
  }
}
