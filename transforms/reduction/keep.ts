import type { Expr } from "../../src/model/expression.js";
import type { Model } from "../../src/model/model.js";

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
  /** Whether no formula and no property process can tell a run from one that repeats some of its states. */
  readonly stutterInvariant: boolean;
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

/** Why partial order reduction could change the verdict, if it could. */
export function partialOrderObstacle({ property }: Model, { temporal }: Keep): string | undefined {
  if (property?.transitions.some(({ sync }) => sync)) return "the property process receives from a channel";
  if (temporal ? temporal.stutterInvariant : !property) return undefined;
  return property ? "a property process may count steps" : "a formula with X counts steps";
}
