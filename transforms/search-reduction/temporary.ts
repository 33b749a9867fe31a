import { footprintsOf } from "../../src/analysis/footprint.js";
import { error, InputError } from "../../src/model/diagnostic.js";
import type { Model } from "../../src/model/model.js";
import { type Keep, partialOrderObstacle, watchesStates } from "../reduction/keep.js";
export function refuseUnsound(name: string, model: Model, keep: Keep): void {
  const obstacle = partialOrderObstacle(model, keep);
  if (!obstacle) return;
  const message = `the reduction "${name}" could change the verdict, because ${obstacle}`;
  throw new InputError(error("unsound-reduction", message, undefined, "--reduce auto applies the sound ones"));
}
export function needsProviso(model: Model, keep: Keep): boolean {
  const claims = keep.bounds && model.processes.some(({ bounds }) => bounds.length > 0);
  return (
    keep.errors ||
    claims ||
    watchesStates(model, keep) ||
    [...footprintsOf(model).values()].some(({ fails, transition }) => fails && transition.origin.kind !== "flush")
  );
}
