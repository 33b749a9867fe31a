// Reads the texts among the options, for the command line and the library alike.

import { parsePlacement } from "../../transforms/store-buffers/placement-file.js";
import { readModifyWrites, readModifyWriteWarnings } from "../../transforms/store-buffers/read-modify-write.js";
import type { Specification } from "../analysis/obligation.js";
import type { NamedFormula } from "../ltl/formula.js";
import { error, InputError } from "../model/diagnostic.js";
import type { Expr } from "../model/expression.js";
import type { Model } from "../model/model.js";
import { itemKey, type Placement } from "../model/placement.js";
import type { Source } from "../model/source.js";
import type { CheckResult } from "../results/check.js";
import { decodeSource } from "../syntax/decode.js";
import { parseExpression } from "../syntax/parse.js";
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
  request: Given,
  parser?: LtlParser,
): Inputs<Given> {
  const { invariants = [], deadlock, fair, onWarning: warn } = request;
  if (request.memory && !OPTIONS.memory.value.accepts(request.memory)) {
    throw new InputError(
      error("wrong-memory", `the memory model ${request.memory} is for litmus tests of its architecture`),
    );
  }
  const model = applyPasses(subject.model, request.passes ?? []);
  const given = invariants.map((text) => parseExpression(sourceOf("<invariant>", text), model, { warn }));
  const formulas = readFormulas(model, request, parser);
  const branching = command === "check" ? (request.ctl ?? []) : [];
  const ctl = branching.map((text) => parser!.parseCtl(sourceOf("<ctl>", text), model, warn));
  const placement = [...(subject.placement ?? []), ...readPlacement(model, request)];
  const settings = withDefaults(command, request);

  const temporal = formulas.length + ctl.length > 0 || !!model.property;
  const cyclic = (): boolean => obligationsOf(model, { formulas }).some(({ liveness }) => liveness);
  warnOfIdle(request, { command, temporal, cyclic });
  if (warn && settings.memory !== "sc") for (const one of readModifyWriteWarnings(model, placement)) warn(one);
  const specification = { invariants: [...(subject.invariants ?? []), ...given], formulas, ctl, deadlock, fair };
  return [model, specification, { ...settings, placement }];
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
  return [...ltl.map((text) => parser!.parseFormula(sourceOf("<ltl>", text), model, warn)), ...(chosen ?? filed)];
}

function readPlacement(model: Model, { placement, atomicRmw }: Options): Placement {
  const text = Array.isArray(placement) ? placement.map(itemKey).join("\n") : (placement as Text | Source | undefined);
  const items = text === undefined ? [] : parsePlacement(sourceOf("<placement>", text), model);
  return [...items, ...(atomicRmw ? readModifyWrites(model) : [])];
}

export function isParametrised(name: string, defines: Options["defines"]): boolean {
  return defines !== undefined || /\.mdve$/i.test(name);
}

export function definitionsOf(defines: Options["defines"] = {}): Map<string, string> {
  return new Map(Object.entries(defines).map(([name, value]) => [name, String(value)]));
}
