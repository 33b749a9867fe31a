import { conditionsOf, type Ctl, mentions, type NamedCtl } from "../ltl/ctl.js";
import { atoms, type Formula, hasNext, type NamedFormula } from "../ltl/formula.js";
import { isStutterInvariant } from "../ltl/stuttering.js";
import type { Expr } from "../model/expression.js";
import type { Model } from "../model/model.js";
import type { Memory } from "../model/placement.js";
import type { Keep } from "./order/keep.js";

/** What the user asks for. The model's assertions, its property process and run-time errors always count too. */
export interface Specification {
  readonly invariants?: readonly Expr[];
  readonly deadlock?: boolean;
  readonly formulas?: readonly NamedFormula[];
  /** Only a check takes these. */
  readonly ctl?: readonly NamedCtl[];
  /** Assume weak fairness for the model's processes. */
  readonly fair?: boolean;
}

/** The part of a specification that one search decides. Every search also looks for run-time errors. */
export interface Obligation {
  readonly name: string;
  /** The user's model, less the claims that belong to other obligations. */
  readonly model: Model;
  readonly invariants: readonly Expr[];
  readonly deadlock: boolean;
  readonly formula?: Formula;
  readonly ctl?: Ctl;
  /** Whether only an infinite run may show a violation, so that fairness matters. */
  readonly liveness: boolean;
  readonly fair: boolean;
}

export function keepFor(
  { model, invariants, deadlock, formula, ctl, liveness, fair }: Obligation,
  memory: Memory = "sc",
): Keep {
  const counts = formula ? hasNext(formula) : ctl && mentions(ctl, "EX");
  const stutterInvariant = counts === undefined ? !model.property || isStutterInvariant(model.property) : !counts;
  const temporal = {
    atoms: formula ? atoms(formula) : ctl ? conditionsOf(ctl) : [],
    stutterInvariant,
    liveness,
    flushFairness: liveness && memory !== "sc",
    weakFairness: liveness && fair,
  };
  return {
    observed: [...invariants, ...temporal.atoms],
    temporal: formula || ctl || model.property ? temporal : undefined,
    deadlock,
    errors: true,
    bounds: true,
  };
}
