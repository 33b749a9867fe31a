// A breadth-first search by the interpreter. It is slow, but has nothing to prepare.

import type { Model } from "../../model/model.js";
import type { State } from "../../model/slots.js";
import type { SearchResult } from "../../results/search.js";
import { brokenClaim } from "../../semantics/claims.js";
import { conditionsOf } from "../../semantics/conditions.js";
import { Fault, Interpreter } from "../../semantics/interpreter.js";
import { pathTo, type Query } from "../../semantics/trace.js";

interface Visit {
  readonly state: State;
  readonly parent?: Visit;
}

/** The model has no property process. As in a compiled search, a violation counts the states that are no deeper. */
export function searchInterpreted(model: Model, query: Query, mostTransitions: number): SearchResult {
  const interpreter = new Interpreter(model);
  const bounds = conditionsOf(model.processes, "bounds");
  const seen = new Set([interpreter.initial.join()]);
  let [transitions, boundMet] = [0, false];
  for (let level: Visit[] = [{ state: interpreter.initial }]; level.length > 0;) {
    const states = seen.size;
    const next: Visit[] = [];
    for (const visit of level) {
      const { state } = visit;
      const successors = interpreter.systemSteps(state).map((step) => interpreter.fire(state, step));
      transitions += successors.length;
      boundMet ||= bounds.some((bound) => interpreter.evaluate(bound, state) !== 1);
      const stuck = query.deadlock && successors.length === 0;
      if (stuck || !successors.every(isState) || brokenClaim(interpreter, query.invariants, state))
        return { verdict: "violated", states, transitions, boundMet, findings: [{ states: pathTo(visit) }] };
      if (transitions > mostTransitions)
        return { verdict: "inconclusive", limit: "states", states, transitions, boundMet, findings: [] };
      for (const successor of successors) {
        const { size } = seen;
        if (seen.add(successor.join()).size > size) next.push({ state: successor, parent: visit });
      }
    }
    level = next;
  }
  return { verdict: "holds", states: seen.size, transitions, boundMet, findings: [] };
}

function isState(successor: State | Fault): successor is State {
  return !(successor instanceof Fault);
}
