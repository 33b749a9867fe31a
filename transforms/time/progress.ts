import { not } from "../../src/model/build.js";
import type { Model } from "../../src/model/model.js";
import { balancedAny } from "../../src/model/readiness.js";
import { addSets } from "../fairness/assume.js";
import { enabledness } from "../fairness/enabledness.js";

/**
 * Accepts only the runs of a digitised model on which time passes for ever, and those that end in a deadlock, which
 * stutter as they do without clocks. Infinitely many steps in a finite time are no run.
 */
export function assumeTimePasses(model: Model): Model {
  const deadlocked = not(balancedAny(model.processes.map(enabledness(model))));
  return addSets(model, [{ name: "time passes", states: deadlocked }], ({ kind }) => (kind === "tick" ? [0] : []));
}
