// What a program asks of the library, checked and turned into what the pipeline takes.

import { parsePlacement } from "../../transforms/store-buffers/placement-file.js";
import { readModifyWrites } from "../../transforms/store-buffers/read-modify-write.js";
import type { Progress } from "../engines/budget.js";
import { type Algorithm, CYCLE_SEARCHES } from "../engines/explicit/cycles/algorithms.js";
import { type MethodOptions, PROVISOS, UNDER_APPROXIMATIONS } from "../engines/methods.js";
import { parseFormula, parseLtlFile } from "../ltl/parse.js";
import { error, InputError, type Warn } from "../model/diagnostic.js";
import type { Model } from "../model/model.js";
import { deadlineIn } from "../model/phase.js";
import { itemKey, type Placement } from "../model/placement.js";
import type { Source } from "../model/source.js";
import { decodeSource } from "../syntax/decode.js";
import { parseExpression } from "../syntax/parse.js";
import { didYouMean } from "../syntax/suggest.js";
import type { CheckOptions } from "./check.js";
import type { Specification } from "./obligations.js";
import { type PassOptions, REDUCTION_NAMES } from "./passes.js";
import { applyPasses, type Pass } from "./user-passes.js";

/** Text, or the bytes of a file in any encoding that the command line reads. */
export type Text = string | Uint8Array;

export interface Request extends Omit<PassOptions, "depth" | "placement" | "lossless">, MethodOptions {
  readonly invariants?: readonly string[];
  readonly deadlock?: boolean;
  readonly ltl?: readonly string[];
  /** The contents of a DiVinE .ltl file. */
  readonly ltlFile?: Text;
  readonly fair?: boolean;
  readonly depth?: number | "auto";
  /** Items, or the contents of a placement file. */
  readonly placement?: Placement | Text;
  readonly atomicRmw?: boolean;
  /** These run first. Properties, placements and traces speak of the model that they return. */
  readonly passes?: readonly Pass[];
  readonly threads?: number;
  readonly algorithm?: Algorithm;
  readonly maxStates?: number;
  /** In bytes. */
  readonly maxMemory?: number;
  /** In seconds. */
  readonly timeout?: number;
  /** Aborting ends the work with the verdict "inconclusive" and the figures so far. */
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: Progress) => void;
  /** Hears what is being done outside the searches, such as "compiling". */
  readonly onPhase?: (name: string) => void;
  readonly onWarning?: Warn;
}

export type Tests = Readonly<Record<string, (value: unknown) => boolean>>;

export const isOneOf =
  (...allowed: readonly unknown[]) =>
  (value: unknown): boolean =>
    allowed.includes(value);
export const isA =
  (type: "boolean" | "function" | "object" | "string") =>
  (value: unknown): boolean =>
    typeof value === type;
const isListOf =
  (test: Tests[string]) =>
  (value: unknown): boolean =>
    Array.isArray(value) && value.every(test);
const isCount = (value: unknown): boolean => Number.isSafeInteger(value) && Number(value) > 0;
const isPositive = (value: unknown): boolean => typeof value === "number" && value > 0;
const isText = (value: unknown): value is Text => typeof value === "string" || value instanceof Uint8Array;

export const TESTS: Record<keyof Request, Tests[string]> = {
  invariants: isListOf(isA("string")),
  deadlock: isA("boolean"),
  ltl: isListOf(isA("string")),
  ltlFile: isText,
  fair: isA("boolean"),
  memory: isOneOf("sc", "tso", "pso"),
  depth: (value) => value === "auto" || isCount(value),
  placement: (value) => isText(value) || isListOf(isA("object"))(value),
  atomicRmw: isA("boolean"),
  encoding: isOneOf("linear", "split"),
  reduce: (value) => isOneOf("auto", "none")(value) || isListOf(isOneOf(...REDUCTION_NAMES))(value),
  proviso: isOneOf(...PROVISOS),
  underApproximate: isOneOf(...UNDER_APPROXIMATIONS),
  seed: Number.isSafeInteger,
  passes: isListOf(isA("function")),
  threads: isCount,
  algorithm: isOneOf(...Object.keys(CYCLE_SEARCHES)),
  maxStates: isPositive,
  maxMemory: isPositive,
  timeout: isPositive,
  signal: isA("object"),
  onProgress: isA("function"),
  onPhase: isA("function"),
  onWarning: isA("function"),
};

/** A misspelt property would otherwise go unchecked, and the verdict would be "holds". */
export function validate(options: object, tests: Tests): void {
  for (const [name, value] of Object.entries(options)) {
    if (!Object.hasOwn(tests, name)) {
      throw new InputError(
        error("unknown-option", `there is no option '${name}'`, undefined, didYouMean(name, Object.keys(tests))),
      );
    }
    if (value !== undefined && !tests[name](value)) {
      throw new InputError(error("bad-option", `the option '${name}' cannot take the value ${String(value)}`));
    }
  }
}

export function sourceOf(name: string, text: Text): Source {
  return decodeSource(name, typeof text === "string" ? Buffer.from(text) : text);
}

export function readRequest(given: Model, request: Request, more: Tests = {}): [Model, Specification, CheckOptions] {
  validate(request, { ...TESTS, ...more });
  const { invariants = [], ltl = [], ltlFile, deadlock, fair, timeout, onWarning: warn } = request;
  const deadline = deadlineIn(timeout);
  const model = applyPasses(given, request.passes ?? []);
  const specification = {
    invariants: invariants.map((text) => parseExpression(sourceOf("<invariant>", text), model, { warn })),
    formulas: [
      ...ltl.map((text) => parseFormula(sourceOf("<ltl>", text), model, warn)),
      ...(ltlFile === undefined ? [] : parseLtlFile(sourceOf("<ltl file>", ltlFile), model, warn)),
    ],
    deadlock,
    fair,
  };
  return [model, specification, { ...request, deadline, placement: placementOf(model, request) }];
}

function placementOf(model: Model, { placement = [], atomicRmw }: Request): Placement {
  const text = isText(placement) ? placement : placement.map(itemKey).join("\n");
  return [...parsePlacement(sourceOf("<placement>", text), model), ...(atomicRmw ? readModifyWrites(model) : [])];
}
