import { isDigitised, isTimed } from "../../model/clocks.js";
import { error, InputError } from "../../model/diagnostic.js";
import type { Expr } from "../../model/expression.js";
import type { Model, Process } from "../../model/model.js";
import { isRendezvous } from "../../model/readiness.js";
import { type Footprint, footprintsOf } from "../footprint.js";
import { rangesOf } from "../ranges.js";

/** What a reduction must preserve. The model's assertions and its own property process always count too. */
export interface Keep {
  /** The invariants, and the atoms of the formulas. */
  readonly observed: readonly Expr[];
  /** Present if there is a formula or a property process. */
  readonly temporal?: Temporal;
  readonly deadlock: boolean;
  /** Whether run-time errors are looked for. They are kept in any case, since the error state is a deadlock. */
  readonly errors: boolean;
  /** Whether a reduced model that breaks no claim of `Process.bounds` must stand for buffers of any length. */
  readonly bounds: boolean;
}

export interface Temporal {
  /** An automaton reads these in some states only. */
  readonly atoms: readonly Expr[];
  /** Whether no formula and no property process can tell a run from one that repeats some of its states. */
  readonly stutterInvariant: boolean;
  /** Whether only an infinite run may show a violation. */
  readonly liveness?: boolean;
  readonly flushFairness: boolean;
  /** Whether a process is enabled must then be read from the model before reduction. */
  readonly weakFairness: boolean;
}

/** For a model that is explored or printed with no property. */
export const ONLY_DEADLOCKS: Keep = { observed: [], deadlock: true, errors: false, bounds: false };

/** Whether anything is claimed of the states along the way. */
export function watchesStates(model: Model, { observed, temporal }: Keep): boolean {
  return observed.length > 0 || !!temporal || model.processes.some(({ assertions }) => assertions.length > 0);
}

/**
 * Whether it matters for how long the process's stores are pending, whatever they store. A rendezvous may wait for them
 * to drain, and weak fairness then owes nothing to its partner.
 */
export function mayStarvePartner(model: Model, { temporal }: Keep, { transitions }: Process): boolean {
  return !!temporal?.weakFairness && transitions.some(({ sync }) => sync && isRendezvous(model, sync));
}

/** Why partial order reduction could change the verdict, if it could. */
export function partialOrderObstacle(model: Model, { temporal }: Keep): string | undefined {
  const { property } = model;
  if (isTimed(model) || isDigitised(model)) return "time couples the processes";
  if (property?.transitions.some(({ sync }) => sync)) return "the property process receives from a channel";
  // Even if its language ignores stuttering, whether it gets to the failure need not.
  if (property?.transitions.some((edge) => rangesOf(model).canFail(property, edge))) {
    return "the property process may meet a run-time error";
  }
  if (temporal?.atoms.some((atom) => rangesOf(model).evaluate(atom).fails)) {
    return "an atom of the formula may meet a run-time error";
  }
  if (temporal ? temporal.stutterInvariant : !property) return undefined;
  return property ? "a property process may count steps" : "a formula with X counts steps";
}

export function refuseUnsound(name: string, model: Model, keep: Keep): void {
  const obstacle = partialOrderObstacle(model, keep);
  if (!obstacle) return;
  const message = `the reduction "${name}" could change the verdict, because ${obstacle}`;
  throw new InputError(error("unsound-reduction", message, undefined, "--reduce auto applies the sound ones"));
}

/** A step that is put off for ever hides no ordinary deadlock, but it may hide anything else, the error state too. */
export function ignoringMatters(model: Model, keep: Keep): boolean {
  const claims = keep.bounds && model.processes.some(({ bounds }) => bounds.length > 0);
  return claims || watchesStates(model, keep) || [...footprintsOf(model).values()].some(mayFail);
}

/** Ranges cannot tell that a queue with a first entry has a length to lower. */
export function mayFail({ fails, transition }: Footprint): boolean {
  return fails && transition.origin.kind !== "flush";
}
