import { Dependence } from "../analysis/dependence.js";
import { type Footprint, footprintsOf } from "../analysis/footprint.js";
import { groupBy } from "../analysis/groups.js";
import { observedLocations, visibleWrite } from "../analysis/visibility.js";
import { inState } from "../model/build.js";
import type { Expr } from "../model/expression.js";
import type { Model, Process } from "../model/model.js";

/**
 * For each process, the states whose steps nobody else can notice, enable or disable. Where exactly one of them is
 * enabled, it is an ample set.
 */
export function safeStates(model: Model, conditions: readonly Expr[]): Map<Process, Set<string>> {
  const footprints = groupBy(footprintsOf(model).values(), ({ process }) => process);
  const dependence = new Dependence(footprints);
  const asserted = model.processes.flatMap(({ name, assertions }) =>
    assertions.flatMap(({ state, condition }) => [inState(name, state), condition]),
  );
  const observed = observedLocations(model, [...conditions, ...asserted]);
  const isSafe = (footprint: Footprint): boolean => {
    const { process, transition } = footprint;
    if (transition.sync || visibleWrite(footprint, observed) !== undefined) return false;
    if ([transition.from, transition.to].some((state) => process.committed.includes(state))) return false;
    return [...dependence.conflicts(footprint)].every(({ owner }) => owner === process);
  };
  return new Map(
    model.processes.map((process) => {
      const byState = [...groupBy(footprints.get(process) ?? [], ({ state }) => state)];
      return [process, new Set(byState.filter(([, steps]) => steps.every(isSafe)).map(([state]) => state))];
    }),
  );
}
