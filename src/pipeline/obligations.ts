import { idleAtEnds } from "../../transforms/end-states.js";
import type { Obligation, Specification } from "../analysis/obligation.js";
import { classify, withoutProperty } from "../ltl/attach.js";
import { mentions } from "../ltl/ctl.js";
import { locating } from "../model/diagnostic.js";
import type { Model } from "../model/model.js";
import { mapProcesses } from "../model/traverse.js";
import { printExpression } from "../syntax/print.js";

/** One for safety, one for the model's property process and one for each formula, as far as there is need. */
export function obligationsOf(model: Model, specification: Specification): Obligation[] {
  const { invariants = [], deadlock = false, formulas = [], ctl = [], fair = false } = specification;
  const system = withoutProperty(model);
  const bare = mapProcesses(system, (process) => ({ ...process, assertions: [] }));
  const nothing = { model: bare, invariants: [], deadlock: false, liveness: false, fair };
  const { property } = model;
  const temporal: Obligation[] = [
    ...(property
      ? [{ ...nothing, name: `property process ${property.name}`, model: { ...bare, property }, liveness: true }]
      : []),
    ...formulas.map(({ text: name, formula, position }) => {
      const sort = locating(position, () => classify(formula));
      if (sort.kind === "invariant") return { ...nothing, name, invariants: [sort.condition] };
      return { ...nothing, name, formula, liveness: sort.kind === "liveness" };
    }),
    ...ctl.map(({ text: name, formula }) => ({ ...nothing, name, ctl: formula, liveness: mentions(formula, "EG") })),
  ];

  const claims = [
    ...invariants.map((invariant) => `invariant ${printExpression(invariant)}`),
    ...(deadlock ? ["no deadlock"] : []),
    ...(model.processes.some(({ assertions }) => assertions.length > 0) ? ["assertions"] : []),
  ];
  const name = claims.join(", ") || "no run-time error";
  const safety = { ...nothing, name, model: deadlock ? idleAtEnds(system) : system, invariants, deadlock };
  return claims.length > 0 || temporal.length === 0 ? [safety, ...temporal] : temporal;
}

/** For when no search has seen the whole system, because every automaton cut some of its runs short. */
export function errorObligation(model: Model): Obligation {
  return obligationsOf(withoutProperty(model), {})[0];
}

/** Whether a search of the product visits every state of the system. */
export function seesWholeSystem({ property }: Model): boolean {
  const waits = property?.transitions.some(
    ({ from, to, guard, sync }) => from === property.initial && to === from && !guard && !sync,
  );
  return waits ?? true;
}
