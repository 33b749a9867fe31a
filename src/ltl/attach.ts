import { buildProcess, FALSE, not } from "../model/build.js";
import type { Expr } from "../model/expression.js";
import { canFail } from "../model/failure.js";
import type { Model, Process, Transition } from "../model/model.js";
import { freshNames } from "../model/names.js";
import { slotsOf } from "../model/slots.js";
import { mapProcesses, mapTransitions } from "../model/traverse.js";
import { acceptanceOf } from "./acceptance.js";
import { ALL_PENDING, type Automaton, type Edge } from "./automaton.js";
import type { Formula } from "./formula.js";
import { ALWAYS } from "./labels.js";
import { translateNegation, type Violations } from "./translate.js";

/** What it takes to check a formula. "liveness" is whatever was not recognised as one of the others. */
export type Classification =
  | { readonly kind: "invariant"; readonly condition: Expr }
  | { readonly kind: "safety" }
  | { readonly kind: "liveness" };

export function classify(formula: Formula): Classification {
  const condition = invariantOf(formula);
  if (condition) return { kind: "invariant", condition };
  const { automaton, recurrences } = translateNegation(formula, () => true);
  const finite = automaton.every((edges, q) => isBad(automaton, q) || edges.every((e) => e.pending === ALL_PENDING));
  return { kind: finite && recurrences.length === 0 ? "safety" : "liveness" };
}

/** The condition p of `G p` or `!F !p`. */
function invariantOf(formula: Formula, positive = true): Expr | undefined {
  if (formula.kind !== "prefix") return undefined;
  const { operator, operand } = formula;
  if (operator === "not") return invariantOf(operand, !positive);
  if (operator !== (positive ? "G" : "F") || operand.kind !== "atom") return undefined;
  return positive ? operand.expr : not(operand.expr);
}

/** Whether every continuation is accepted from the state, so that the run so far is a bad prefix. */
function isBad(automaton: Automaton, state: number): boolean {
  return automaton[state].some(({ label, to, pending }) => to === state && label === ALWAYS && pending === 0n);
}

/**
 * The model with a property process that breaks an assertion one step after a bad prefix of the formula, which must not
 * be of the kind "liveness". A search for reachability then decides the formula.
 */
export function withMonitor(model: Model, formula: Formula): Model {
  const system = withoutProperty(model);
  const violations = translateNegation(formula, () => false);
  const monitor = propertyProcess(system, violations, new Map());
  const bad = monitor.states.filter((_, q) => isBad(violations.automaton, q));
  return { ...system, property: { ...monitor, assertions: bad.map((state) => ({ state, condition: FALSE })) } };
}

/** The model with a property process and acceptance sets that accept exactly the runs which violate the formula. */
export function withAutomaton(model: Model, formula: Formula): Model {
  const system = withoutProperty(model);
  const violations = translateNegation(formula, (condition) => !canFail(condition, slotsOf(system)));
  const { accepting, sets, marks } = acceptanceOf(violations.automaton);
  const process = propertyProcess(system, violations, marks);
  const conditions = [...Array.from({ length: sets }, () => FALSE), ...violations.recurrences];
  return {
    ...system,
    property: { ...process, accepting: process.states.filter((_, q) => accepting.has(q)) },
    acceptance: conditions.map((states, i) => ({ name: `part ${i + 1} of the formula`, states })),
  };
}

/** The system alone. Acceptance sets go with the property process that they refine. */
export function withoutProperty(model: Model): Model {
  const bare = { ...model, property: undefined, acceptance: [] };
  if (model.acceptance.length === 0) return bare;
  return mapProcesses(bare, (process) =>
    mapTransitions(process, (transition) => ({ ...transition, marks: undefined })),
  );
}

function propertyProcess(
  system: Model,
  { automaton, guard }: Violations,
  marks: ReadonlyMap<Edge, readonly number[]>,
): Process {
  const fresh = freshNames(system);
  const states = automaton.map((_, q) => fresh(`q${q}`));
  const transitions = automaton.flatMap((edges, q) =>
    edges.map((edge): Transition => ({
      from: states[q],
      to: states[edge.to],
      guard: edge.label === ALWAYS ? undefined : guard(edge.label),
      effect: [],
      marks: marks.get(edge),
      origin: { kind: "generated" },
    })),
  );
  return buildProcess({ name: fresh("LTL_property"), states, transitions });
}
