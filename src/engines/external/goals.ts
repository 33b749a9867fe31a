// DiVinE can only look for states without a successor, of which the error state is one. This makes a model in which
// those are the violations.

import { binary, buildProcess, FALSE, inState, literal, not, strengthenGuard, TRUE } from "../../model/build.js";
import type { Expr } from "../../model/expression.js";
import { isBroken } from "../../model/failure.js";
import type { Model, Process, Transition } from "../../model/model.js";
import { freshNames } from "../../model/names.js";
import { balancedAny, guardPasses } from "../../model/readiness.js";
import { slotsOf } from "../../model/slots.js";
import { mapProcesses, mapTransitions, outgoing } from "../../model/traverse.js";
import type { Question } from "./tool.js";

/** It only adds to the model, so a trace is still one of the original up to its first violation. */
export function withGoals({ model, invariants, deadlock }: Question): Model {
  const fresh = freshNames(model);
  // Each fails where its invariant is broken, and is false elsewhere.
  const traps = invariants.map((invariant) =>
    binary(binary(TRUE, "/", not(isBroken(invariant, slotsOf(model)))), "==", literal(0)),
  );
  const watching = (process: Process, states: readonly string[]): Process => ({
    ...process,
    transitions: [...process.transitions, ...states.flatMap((state) => traps.map((trap) => edge(state, state, trap)))],
  });
  const watcher = buildProcess({ name: fresh("Watcher"), states: [fresh("watching")] });
  if (deadlock) {
    // No other process moves while one is committed.
    const processes = model.processes.map((process) => watching(process, process.committed));
    return { ...model, processes: [...processes, watching(watcher, watcher.states)] };
  }
  // Beside a property process, a deadlocked system stutters.
  const property = model.property ?? { ...watcher, transitions: [edge(watcher.initial, watcher.initial)] };
  return withRest({ ...model, property: watching(property, property.states) }, property, fresh);
}

/** Where none of the `original` edges can go on, the property comes to rest, and the system halts: DiVinE lets it look. */
function withRest(model: Model, original: Process, fresh: (name: string) => string): Model {
  const rest = fresh("rest");
  const halted = inState(original.name, rest);
  const exits = [...outgoing(original)].flatMap(([state, edges]) => {
    const certain = edges.filter(({ sync }) => !sync).map((one) => guardPasses(model, one));
    const stuck = certain.some((guard) => guard.kind === "literal" && guard.value) ? FALSE : not(balancedAny(certain));
    return stuck === FALSE ? [] : [edge(state, rest, stuck)];
  });
  if (exits.length === 0) return model;
  const { states, transitions } = model.property!;
  return {
    ...mapProcesses(model, (process) => mapTransitions(process, (one) => strengthenGuard(one, not(halted)))),
    property: { ...original, states: [...states, rest], transitions: [...transitions, ...exits, edge(rest, rest)] },
  };
}

function edge(from: string, to: string, guard?: Expr): Transition {
  return { from, to, guard, effect: [], origin: { kind: "generated" } };
}
