// The library. Bad input and bad options throw an `InputError`. A violation or a limit is a result, but
// `transform` and `exportTo` have none to give at a limit, and throw `LimitReached`.

import type { Warn } from "./model/diagnostic.js";
import type { Model } from "./model/model.js";
import { limitOf, phase, phaseNow } from "./model/phase.js";
import { check as checkModel } from "./pipeline/check.js";
import { count } from "./pipeline/count.js";
import { litmus as answerLitmus, type LitmusOptions } from "./pipeline/litmus/answer.js";
import { printTransformed, type Target } from "./pipeline/print.js";
import { repair as repairModel, type RepairOptions } from "./pipeline/repair.js";
import { isA, isOneOf, readRequest, type Request, sourceOf, TESTS, type Text, validate } from "./pipeline/request.js";
import { transform as transformModel } from "./pipeline/transform.js";
import type { CheckResult, ExploreResult } from "./results/check.js";
import type { LitmusResult } from "./results/litmus.js";
import type { RepairResult } from "./results/repair.js";
import { unstartedCheck, unstartedRepair } from "./results/unstarted.js";
import { parseParametrised } from "./syntax/mdve/parse.js";
import { parseModel } from "./syntax/parse.js";
import { printModel } from "./syntax/print.js";

export type { Request, Text } from "./pipeline/request.js";
export type { Pass } from "./pipeline/user-passes.js";
export type { Placement, PlacementItem } from "./model/placement.js";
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

export interface ParseOptions {
  /** The file's name, for messages. One that ends in .mdve has its macros expanded. */
  readonly name?: string;
  /** The parameters of an .mdve model. */
  readonly defines?: Readonly<Record<string, string | number>>;
  readonly overflow?: Model["overflow"];
  readonly onWarning?: Warn;
}

export function parse(text: Text, options: ParseOptions = {}): Model {
  validate(options, {
    name: isA("string"),
    defines: isA("object"),
    overflow: isOneOf("error", "wrap"),
    onWarning: isA("function"),
  });
  const { name = "<model>", defines, overflow = "error", onWarning } = options;
  const source = sourceOf(name, text);
  const definitions = new Map(Object.entries(defines ?? {}).map(([key, value]) => [key, String(value)]));
  const parametrised = defines !== undefined || /\.mdve$/i.test(name);
  return {
    ...(parametrised ? parseParametrised(source, definitions, onWarning) : parseModel(source, onWarning)),
    overflow,
  };
}

/** Plain DVE with the same state space. */
export function print(model: Model): string {
  return printModel(model);
}

export type FixedDepthRequest = Request & { readonly depth?: number };
const FIXED_DEPTH = { depth: Number.isSafeInteger };

/** Inserts buffers, reduces, and embeds the formulas with their fairness as a property process. */
export function transform(model: Model, request: FixedDepthRequest = {}): Model {
  const [source, specification, options] = readRequest(model, request, FIXED_DEPTH);
  return phaseNow("transforming the model", options, () =>
    transformModel(source, specification, { ...options, depth: request.depth }),
  ).model;
}

/** Transforms and prints in one step, which lets Promela assert the invariants and DOT mark the placement. */
export async function exportTo(target: Target, model: Model, request: FixedDepthRequest = {}): Promise<string> {
  validate({ target }, { target: isOneOf("dve", "promela", "dot") });
  const [source, specification, options] = readRequest(model, request, FIXED_DEPTH);
  const transformed = await phase("transforming the model", options, () =>
    transformModel(source, specification, { ...options, depth: request.depth }),
  );
  return printTransformed(transformed, target, specification, { ...options, onWarning: request.onWarning });
}

export async function explore(model: Model, request: FixedDepthRequest = {}): Promise<ExploreResult> {
  const [source, specification, options] = readRequest(model, request, FIXED_DEPTH);
  return count(source, specification, { ...options, depth: request.depth });
}

export async function check(model: Model, request: Request = {}): Promise<CheckResult> {
  return checkModel(...readRequest(model, request)).catch((thrown: unknown) =>
    unstartedCheck(limitOf(thrown), request),
  );
}

export type RepairRequest = Request &
  Pick<RepairOptions, "using" | "costs" | "strategy" | "all" | "explain" | "onRound">;

const REPAIR_OPTIONS = {
  using: isOneOf("atomic", "fence", "both"),
  costs: isA("object"),
  strategy: isOneOf("minimum", "hazard"),
  all: isA("boolean"),
  explain: isA("boolean"),
  onRound: isA("function"),
};

export async function repair(model: Model, request: RepairRequest = {}): Promise<RepairResult> {
  return repairModel(...readRequest(model, request, REPAIR_OPTIONS)).catch((thrown: unknown) =>
    unstartedRepair(limitOf(thrown), request),
  );
}

export type LitmusRequest = Pick<LitmusOptions, keyof typeof LITMUS_OPTIONS> & { readonly name?: string };

const LITMUS_OPTIONS = {
  memory: TESTS.memory,
  depth: TESTS.depth,
  maxStates: TESTS.maxStates,
  timeout: TESTS.timeout,
  signal: TESTS.signal,
  compare: isA("boolean"),
  trace: isA("boolean"),
  repair: isA("boolean"),
  using: REPAIR_OPTIONS.using,
  costs: REPAIR_OPTIONS.costs,
  all: REPAIR_OPTIONS.all,
};

/** A test that is refused gives a result with an `error`, as on the command line. */
export async function litmus(text: Text, request: LitmusRequest = {}): Promise<LitmusResult> {
  validate(request, { ...LITMUS_OPTIONS, name: isA("string") });
  return answerLitmus(sourceOf(request.name ?? "<litmus>", text), request);
}
