// Warnings for questions whose answer means nothing.

import type { Specification } from "../analysis/obligation.js";
import type { Formula } from "../ltl/formula.js";
import { not } from "../model/build.js";
import { type Warn, warning } from "../model/diagnostic.js";
import type { Expr } from "../model/expression.js";
import type { Model } from "../model/model.js";
import { printExpression } from "../syntax/print.js";
import { errorObligation } from "./obligations.js";
import type { Settled } from "./outcome.js";
import type { Settings } from "./settings.js";
import type { Verify } from "./strategy.js";

export function warnOfTimeless({ formulas = [] }: Specification, warn?: Warn): void {
  const message = "this formula has no temporal operator, so it speaks only of the first state";
  for (const { formula, position } of formulas) {
    if (formula.kind === "atom")
      warn?.(warning("first-state-only", message, position, "G (...) says it of every state"));
  }
}

export function warnOfNoProperty(model: Model, specification: Specification, warn?: Warn): void {
  const { invariants = [], formulas = [], deadlock } = specification;
  const asserts = model.processes.some(({ assertions }) => assertions.length > 0);
  if (invariants.length + formulas.length > 0 || deadlock || asserts || model.property) return;
  const message = "no property was given, so the repair only rules out run-time errors";
  warn?.(warning("no-property", message, undefined, "say what is correct with --invariant, --deadlock or --ltl"));
}

/** For an obligation that holds: looks for a state with each `a` of its `G (a -> …)`. A search ends at the first. */
export async function warnOfVacuity(settled: Settled, settings: Settings, verify: Verify): Promise<void> {
  const { onWarning: warn } = settings;
  if (!warn || settled.verdict !== "holds" || settled.tooShallow) return;
  const { invariants, formula, model } = settled.obligation;
  const { depth } = settled.buffered.options;
  const triggers = [...invariants.flatMap(antecedents), ...(formula ? triggersOf(formula) : [])];
  for (const trigger of triggers) {
    const never = { ...errorObligation(model), invariants: [not(trigger)] };
    const { verdict, boundMet } = await verify(never, { ...settings, depth });
    if (verdict !== "holds") continue;
    const bound = boundMet ? ` with buffers up to depth ${depth}` : "";
    const message = `${printExpression(trigger)} is never true${bound}, so what follows from it is never tested`;
    warn(warning("vacuous", message, trigger.position, "the property holds, but check the condition and the model"));
  }
}

/** `always` says that the formula is asked of every state. */
function triggersOf(formula: Formula, always = false): Expr[] {
  if (formula.kind === "atom") return always ? antecedents(formula.expr) : [];
  if (formula.kind === "prefix") return formula.operator === "G" ? triggersOf(formula.operand, true) : [];
  const { operator, left, right } = formula;
  if (operator === "and") return [left, right].flatMap((part) => triggersOf(part, always));
  return always && operator === "imply" && left.kind === "atom" ? [left.expr] : [];
}

function antecedents(condition: Expr): Expr[] {
  if (condition.kind !== "binary") return [];
  const { operator, left, right } = condition;
  return operator === "and" ? [left, right].flatMap(antecedents) : operator === "imply" ? [left] : [];
}
