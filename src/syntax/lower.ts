import type { Model } from "../model/model.js";
import { allProcesses } from "../model/traverse.js";
import { lowerLengths } from "./lower/lengths.js";
import { mapEveryProcess, mapProcessExpressions } from "./lower/map-model.js";
import { mirrorUnreachable } from "./lower/mirrors.js";
import { flagsOf, lowerOperators } from "./lower/operators.js";

/** Replaces what DVE lacks by plain DVE with the same state space. The user's names stay. */
export function lower(model: Model): Model {
  const marked = allProcesses(model).some(({ transitions }) => transitions.some(({ marks }) => marks?.length));
  if (marked || model.acceptance.length > 0) throw new Error("Acceptance sets must be lowered before printing.");
  const isFlag = flagsOf(model);
  const arithmetic = mapEveryProcess(model, (process) =>
    mapProcessExpressions({ ...process, bounds: [] }, (expr) => lowerOperators(expr, isFlag)),
  );
  return mirrorUnreachable(lowerLengths(arithmetic));
}
