// Turns a command line into a model, a specification and settings.

import { error, InputError } from "../model/diagnostic.js";
import { phase, type Supervision } from "../model/phase.js";
import type { Source } from "../model/source.js";
import { hasFormulas } from "../pipeline/annotations.js";
import type { CommandName } from "../pipeline/option.js";
import { definitionsOf, type Inputs, isParametrised, readRequest, type Subject } from "../pipeline/request.js";
import type { Options } from "../pipeline/settings.js";
import { isLitmus } from "../syntax/formats.js";
import { parseModel } from "../syntax/parse.js";
import { withSources } from "./flags.js";

/** Throws `LimitReached`. Only the parsers that the input needs are loaded. */
export async function readInputs<Given extends Options & Supervision>(
  command: CommandName,
  source: Source,
  options: Given,
): Promise<{ inputs: Inputs<Given>; subject: Subject }> {
  const read = await (isLitmus(source) ? litmusReader(command, source, options) : modelReader(source, options));
  const subject = await phase("reading the model", options, read);
  const request = { ...withSources(command, options), ...(subject.retell && { memory: "sc", splitAccesses: false }) };
  const ltl =
    options.ltl || options.ltlFile || options.ctl || hasFormulas(subject.model)
      ? await import("../ltl/parse.js")
      : undefined;
  return {
    inputs: await phase("reading the options", options, () => readRequest(command, subject, request, ltl)),
    subject,
  };
}

export async function modelReader(source: Source, { defines, overflow, onWarning }: Options): Promise<() => Subject> {
  const macros = isParametrised(source.name, defines) ? await import("../syntax/mdve/parse.js") : undefined;
  return () => {
    const model = macros?.parseParametrised(source, definitionsOf(defines), onWarning) ?? parseModel(source, onWarning);
    return { model: overflow ? { ...model, overflow } : model };
  };
}

/** The test's fences and its condition come on top of what the command line gives. */
async function litmusReader(
  command: CommandName,
  source: Source,
  options: Options & Supervision,
): Promise<() => Subject> {
  const { defines, overflow } = options;
  if (defines || overflow === "wrap") {
    const option = defines ? "--define" : "--overflow wrap";
    throw new InputError(error("not-for-litmus", `${option} does not apply to a litmus test`));
  }
  const { subjectOf } = await import("../pipeline/litmus/subject.js");
  const subject = await subjectOf(command, source, options);
  return () => subject;
}
