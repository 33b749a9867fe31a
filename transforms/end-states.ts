/**
 * Carries out `end`: once every process is in an end state the system may idle, so it is in no deadlock. An idle step
 * changes nothing, so no invariant or assertion notices it. A temporal property does, unless it is a last resort.
 */
import { all, any, inState, not, TRUE } from "../src/model/build.js";
import type { Expr } from "../src/model/expression.js";
import type { Model, Transition } from "../src/model/model.js";
import { enabledness } from "./fairness/enabledness.js";

/** For questions of safety. It may come before the store buffers, since pending stores can flush in any case. */
export function idleAtEnds(model: Model, when: Expr = TRUE): Model {
  if (!canEnd(model)) return model;
  const processes = model.processes.map((process, i) => {
    const others = model.processes.filter((other) => other !== process);
    const guard = all([...others.map(({ name, ends }) => any(ends!.map((state) => inState(name, state)))), when]);
    // The first process idles for all, unless another is committed.
    const states = process.ends!.filter((state) => i === 0 || process.committed.includes(state));
    const idling = states.map((state): Transition => {
      return { from: state, to: state, guard, effect: [], origin: { kind: "generated" } };
    });
    return { ...process, ends: undefined, transitions: [...process.transitions, ...idling] };
  });
  return { ...model, processes };
}

/** For a model that has been through all other passes. It idles only where a deadlocked run would stutter. */
export function stutterAtEnds(model: Model): Model {
  return canEnd(model) ? idleAtEnds(model, not(any(model.processes.map(enabledness(model))))) : model;
}

function canEnd({ processes }: Model): boolean {
  return processes.every(({ ends }) => ends?.length);
}
