import { buildProcess } from "../model/build.js";
import type { Expr } from "../model/expression.js";
import type { Model } from "../model/model.js";
import { freshNames } from "../model/names.js";
import { spellOutCasts } from "./lower/casts.js";
import { unfoldChannels } from "./lower/channels.js";
import { flagsOf, lowerConditionals } from "./lower/conditionals.js";
import { demoteConstants } from "./lower/constants.js";
import { lowerLengths } from "./lower/lengths.js";
import { mapEveryProcess, mapModelExpressions, transitionsOf } from "./lower/map-model.js";
import { mirrorUnreachable } from "./lower/mirrors.js";
import { lowerOperators } from "./lower/operators.js";

/** In this order, since each may write what a later one removes. */
const STAGES: readonly ((model: Model) => Model)[] = [
  withoutExtensions,
  lowerLengths,
  mirrorUnreachable,
  unfoldChannels,
  spellOutCasts,
  lowerOperators,
  demoteConstants,
  withAcceptingState,
];

/**
 * Replaces what DVE lacks, and what DiVinE's interpreter or its compiler gets wrong, by plain DVE with the same state
 * space. The user's names stay.
 */
export function lower(model: Model): Model {
  const marked = transitionsOf(model).some(({ marks }) => marks?.length);
  if (marked || model.acceptance.length > 0) throw new Error("Acceptance sets must be lowered before printing.");
  if (model.deadlines) throw new Error("Deadlines must be digitised before printing.");
  return STAGES.reduce((before, stage) => stage(before), model);
}

/** Lowers conditions together with a model that has no property process, as if such a process tested them. */
export function withConditions(
  model: Model,
  conditions: readonly Expr[],
  lowering: (model: Model) => Model,
): { model: Model; conditions: Expr[] } {
  const name = freshNames(model)("conditions");
  const assertions = conditions.map((condition) => ({ state: name, condition }));
  const { property, ...system } = lowering({ ...model, property: buildProcess({ name, states: [name], assertions }) });
  return { model: system, conditions: property!.assertions.map(({ condition }) => condition) };
}

function withoutExtensions(model: Model): Model {
  const isFlag = flagsOf(model);
  const unbounded = mapEveryProcess(model, (process) => ({ ...process, bounds: [] }));
  return mapModelExpressions(unbounded, (expr) => lowerConditionals(expr, isFlag));
}

/** DiVinE crashes on a property process that has no accepting state. It gets one that no run reaches. */
function withAcceptingState(model: Model): Model {
  const { property } = model;
  if (!property || property.accepting.length > 0) return model;
  const state = freshNames(model)("unreachable");
  return { ...model, property: { ...property, states: [...property.states, state], accepting: [state] } };
}
