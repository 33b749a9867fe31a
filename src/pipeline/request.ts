// Reads the texts among the options, for the command line and the library alike.

import { splitAccesses } from "../../transforms/split-accesses/split.js";
import { parsePlacement } from "../../transforms/store-buffers/placement-file.js";
import {
  lockedAmong,
  partedWarnings,
  readModifyWrites,
  readModifyWriteWarnings,
} from "../../transforms/store-buffers/read-modify-write.js";
import type { Specification } from "../analysis/obligation.js";
import type { NamedFormula } from "../ltl/formula.js";
import { error, InputError, type Warn, warning } from "../model/diagnostic.js";
import type { Expr } from "../model/expression.js";
import type { Model } from "../model/model.js";
import { annotatedItems, itemKey, type Placement } from "../model/placement.js";
import type { Source } from "../model/source.js";
import type { CheckResult } from "../results/check.js";
import { decodeSource } from "../syntax/decode.js";
import { parseExpression } from "../syntax/parse.js";
import { printExpression } from "../syntax/print.js";
import { warnOfUncheckedCtl, withDirectives } from "./annotations.js";
import { obligationsOf } from "./obligations.js";
import type { CommandName } from "./option.js";
import { OPTIONS } from "./options.js";
import { type Options, type Settings, warnOfIdle, withDefaults } from "./settings.js";
import { applyPasses } from "./user-passes.js";
import type { Text } from "./values.js";

/** It is slow to load, so the caller does that if there is a formula. */
export type LtlParser = typeof import("../ltl/parse.js");

/** A model, with what its own file asks for. */
export interface Subject {
  readonly model: Model;
  readonly invariants?: readonly Expr[];
  readonly placement?: Placement;
  /** The model has its memory model in it already. This puts a result in the terms of the file. */
  retell?(result: CheckResult): CheckResult;
}

export type Inputs<Given extends Options> = [
  Model,
  Specification,
  Omit<Given, "placement"> & Pick<Settings, "placement">,
];

export function sourceOf(name: string, text: Text | Source): Source {
  if (typeof text === "string") return decodeSource(name, Buffer.from(text));
  return text instanceof Uint8Array ? decodeSource(name, text) : text;
}

export function readRequest<Given extends Options>(
  command: CommandName,
  subject: Subject,
  typed: Given,
  parser?: LtlParser,
): Inputs<Given> {
  const { whole, model } = shapeModel(subject, typed);
  const request = withDirectives(command, model, typed);
  const { invariants = [], deadlock, fair, onWarning: warn } = request;
  if (request.memory && !OPTIONS.memory.value.accepts(request.memory)) {
    throw new InputError(
      error("wrong-memory", `the memory model ${request.memory} is for litmus tests of its architecture`),
    );
  }
  const given = invariants.map((text) => parseExpression(sourceOf("<invariant>", text), model, { warn }));
  const formulas = readFormulas(model, request, parser);
  const branching = command === "check" ? (request.ctl ?? []) : [];
  const ctl = branching.map((text) => parser!.parseCtl(sourceOf("<ctl>", text), model, warn));
  const locked = request.atomicRmw ? readModifyWrites(whole) : [];
  const placement = [
    ...(subject.placement ?? []),
    ...annotatedItems(model),
    ...readPlacement(model, request),
    ...locked,
  ];
  const settings = withDefaults(command, request);

  const temporal = formulas.length + ctl.length > 0 || !!model.property;
  const cyclic = (): boolean => obligationsOf(model, { formulas }).some(({ liveness }) => liveness);
  warnOfIdle({ ...typed, memory: request.memory }, { command, temporal, cyclic });
  warnOfUncheckedCtl(command, model, settings);
  if (warn && settings.memory !== "sc") for (const one of readModifyWriteWarnings(whole, placement)) warn(one);
  if (warn && model !== whole) for (const one of partedWarnings(whole, model, placement)) warn(one);
  const specification = {
    invariants: [...(subject.invariants ?? []), ...once(given, printExpression)],
    formulas,
    ctl: once(ctl, ({ text }) => text),
    deadlock,
    fair,
  };
  return [model, specification, { ...settings, placement }];
}

/** The model that properties, placements and traces speak of, and the same with its steps `whole`. */
export function shapeModel(subject: Subject, request: Options): { whole: Model; model: Model } {
  const whole = applyPasses(subject.model, request.passes ?? [], request.onWarning);
  if (!request.splitAccesses) {
    warnOfInnerFences(whole, request.onWarning);
    return { whole, model: whole };
  }
  const locked = request.atomicRmw ? readModifyWrites(whole) : lockedAmong(whole, subject.placement ?? []);
  return { whole, model: splitAccesses(whole, locked) };
}

/** The command line may repeat what the file says. */
function once<T>(properties: readonly T[], textOf: (property: T) => string): T[] {
  return [...new Map(properties.map((property) => [textOf(property), property])).values()];
}

function warnOfInnerFences({ processes }: Model, warn?: Warn): void {
  for (const { orderings, position } of processes.flatMap(({ transitions }) => transitions)) {
    if (!orderings?.some((ordering) => "part" in ordering)) continue;
    warn?.(
      warning(
        "idle-annotation",
        "a fence within a step has no effect while the step is whole",
        position,
        "add --split-accesses",
      ),
    );
  }
}

function readFormulas(model: Model, request: Options, parser?: LtlParser): NamedFormula[] {
  const { ltl = [], ltlFile = [], property, onWarning: warn } = request;
  const files = [ltlFile].flat().map((text) => sourceOf("<ltl file>", text));
  if (property && files.length !== 1)
    throw new InputError(error("property-needs-file", "--property needs one --ltl-file"));
  const filed = files.flatMap((file) => parser!.parseLtlFile(file, model, warn));
  const chosen = property?.map((number) => {
    if (number <= filed.length) return filed[number - 1];
    const message = `${files[0].name} has no property ${number}: its last is ${filed.length}`;
    throw new InputError(error("no-such-property", message));
  });
  const inline = ltl.map((text) => parser!.parseFormula(sourceOf("<ltl>", text), model, warn));
  return [...once(inline, ({ text }) => text), ...(chosen ?? filed)];
}

function readPlacement(model: Model, { placement }: Options): Placement {
  const text = Array.isArray(placement) ? placement.map(itemKey).join("\n") : (placement as Text | Source | undefined);
  return text === undefined ? [] : parsePlacement(sourceOf("<placement>", text), model);
}

export function isParametrised(name: string, defines: Options["defines"]): boolean {
  return defines !== undefined || /\.mdve$/i.test(name);
}

export function definitionsOf(defines: Options["defines"] = {}): Map<string, string> {
  return new Map(Object.entries(defines).map(([name, value]) => [name, String(value)]));
}
