// The library. Bad input and bad options throw an `InputError`. A violation or a limit is a result, but
// `transform` and `exportTo` have none to give at a limit, and throw `LimitReached`.

import * as ltl from "./ltl/parse.js";
import type { Model } from "./model/model.js";
import { deadlineIn, limitOf, phase, phaseNow, type Supervision } from "./model/phase.js";
import { check as checkModel } from "./pipeline/check.js";
import { count } from "./pipeline/count.js";
import { litmus as answerLitmus } from "./pipeline/litmus/answer.js";
import type { CommandName } from "./pipeline/option.js";
import { OPTIONS, READING } from "./pipeline/options.js";
import { type Printed, printTransformed, type Target } from "./pipeline/print.js";
import { repair as repairModel } from "./pipeline/repair.js";
import { definitionsOf, type Inputs, isParametrised, readRequest, sourceOf } from "./pipeline/request.js";
import { acceptedBy, type Options, type RequestFor, validate, warnOfIdle } from "./pipeline/settings.js";
import { transform as transformModel } from "./pipeline/transform.js";
import { ofType, type Text } from "./pipeline/values.js";
import type { CheckResult, ExploreResult } from "./results/check.js";
import type { LitmusMemory, LitmusResult } from "./results/litmus.js";
import type { RepairResult } from "./results/repair.js";
import { unstartedCheck, unstartedRepair } from "./results/unstarted.js";
import { parseParametrised } from "./syntax/mdve/parse.js";
import { parseModel } from "./syntax/parse.js";
import { printModel } from "./syntax/print.js";

export type { Text } from "./pipeline/values.js";
export type { Pass } from "./pipeline/user-passes.js";
export type { Placement, PlacementItem, PlacementItem as PlacedItem } from "./model/placement.js";
export type { RepairProgress } from "../transforms/synthesis/rounds.js";
export type { Progress } from "./engines/budget.js";
export * as build from "./model/build.js";
export { type Diagnostic, formatDiagnostic, InputError } from "./model/diagnostic.js";
export type * from "./model/expression.js";
export type * from "./model/model.js";
export { LimitReached } from "./model/phase.js";
export { locate } from "./model/source.js";
export * as traverse from "./model/traverse.js";
export type * from "./results/litmus.js";
export type * from "./results/repair.js";
export type * from "./results/check.js";
export type * from "./results/story.js";
export { storyText } from "./report/trace-text.js";

export interface ParseOptions extends Pick<Options, "defines" | "overflow" | "onWarning"> {
  /** The file's name, for messages. One that ends in .mdve has its macros expanded. */
  readonly name?: string;
}

const NAME = { value: ofType<string>("string") };

export function parse(text: Text, options: ParseOptions = {}): Model {
  validate(options, { ...READING, name: NAME, onWarning: OPTIONS.onWarning });
  const { name = "<model>", defines, overflow = "error", onWarning } = options;
  const source = sourceOf(name, text);
  const model = isParametrised(name, defines)
    ? parseParametrised(source, definitionsOf(defines), onWarning)
    : parseModel(source, onWarning);
  return { ...model, overflow };
}

/** Plain DVE with the same state space. */
export function print(model: Model): string {
  return printModel(model);
}

export type Request = RequestFor<"check">;
export type FixedDepthRequest = Request & { readonly depth?: number };
export type TransformRequest = RequestFor<"transform"> & Request & { readonly depth?: number | "unbounded" };
export type RepairRequest = RequestFor<"repair">;
export type LitmusRequest = Omit<RequestFor<"litmus">, "memory"> & {
  readonly memory?: LitmusMemory;
  readonly name?: string;
};

function read<Given extends Request>(command: CommandName, model: Model, request: Given): Inputs<Given & Supervision> {
  validate(request, acceptedBy(command));
  return readRequest(command, { model }, { ...request, deadline: deadlineIn(request.timeout) }, ltl);
}

/** Inserts buffers, reduces, and embeds the formulas with their fairness as a property process. */
export function transform(model: Model, request: TransformRequest = {}): Model {
  const inputs = read("transform", model, request);
  return phaseNow("transforming the model", inputs[2], () => transformModel(...inputs)).model;
}

/** Transforms and prints in one step, which lets Promela assert the invariants and DOT mark the placement. */
export async function exportTo<Format extends Target>(
  target: Format,
  model: Model,
  request: TransformRequest = {},
): Promise<Printed<Format>> {
  validate({ target }, { target: OPTIONS.to });
  validate(request, acceptedBy("transform"));
  const given = { ...request, to: target, deadline: deadlineIn(request.timeout) };
  const [source, specification, settings] = readRequest("transform", { model }, given, ltl);
  const transformed = await phase("transforming the model", settings, () =>
    transformModel(source, specification, settings),
  );
  return printTransformed(transformed, target, specification, settings) as Promise<Printed<Format>>;
}

export async function explore(model: Model, request: FixedDepthRequest = {}): Promise<ExploreResult> {
  return count(...read("explore", model, request));
}

export async function check(model: Model, request: Request = {}): Promise<CheckResult> {
  return checkModel(...read("check", model, request)).catch((thrown: unknown) =>
    unstartedCheck(limitOf(thrown), request),
  );
}

export async function repair(model: Model, request: RepairRequest = {}): Promise<RepairResult> {
  return repairModel(...read("repair", model, request)).catch((thrown: unknown) =>
    unstartedRepair(limitOf(thrown), request),
  );
}

/** A test that is refused gives a result with an `error`, as on the command line. */
export async function litmus(text: Text, request: LitmusRequest = {}): Promise<LitmusResult> {
  validate(request, { ...acceptedBy("litmus"), name: NAME });
  warnOfIdle(request as RequestFor<"litmus">, { command: "litmus" });
  return answerLitmus(sourceOf(request.name ?? "<litmus>", text), request);
}
