// The order of the passes: store buffers, then reductions, then the automaton, then fairness.

import { assumeFlushFairness, assumeWeakFairness } from "../../transforms/fairness/assume.js";
import { privateGlobals } from "../../transforms/reduction/private.js";
import { type Explanation, reduce, type Reduction, soundReductions } from "../../transforms/reduction/reduce.js";
import { type Buffered, insertBuffers, withRoom } from "../../transforms/store-buffers/insert.js";
import type { BufferOptions, Memory } from "../../transforms/store-buffers/plan.js";
import type { Keep } from "../analysis/order/keep.js";
import { isMethod, type Method, methodAmong, METHODS } from "../engines/methods.js";
import { withAutomaton, withMonitor } from "../ltl/attach.js";
import { atoms, hasNext } from "../ltl/formula.js";
import { isStutterInvariant } from "../ltl/stuttering.js";
import { error, InputError } from "../model/diagnostic.js";
import type { Model } from "../model/model.js";
import type { Placement } from "../model/placement.js";
import type { Obligation } from "./obligations.js";

export type ReductionName = Reduction | "private" | Method;

export const PASS_NAMES = ["static", "dead", "slice", "private"] as const;
export const REDUCTION_NAMES: readonly ReductionName[] = [...PASS_NAMES, ...METHODS, "lssa"];

export const DEFAULT_DEPTH: Readonly<Record<Memory, number>> = { sc: 1, pso: 1, tso: 2 };

export interface PassOptions {
  readonly memory?: Memory;
  readonly depth?: number;
  readonly placement?: Placement;
  readonly encoding?: "linear" | "split";
  readonly lossless?: BufferOptions["lossless"];
  readonly reduce?: "auto" | "none" | readonly ReductionName[];
}

export interface Reduced {
  /** Before reduction. Traces are told as runs of this model. */
  readonly buffered: Buffered;
  readonly model: Model;
  readonly keep: Keep;
  readonly explanation: Explanation;
}

export function keepFor(
  { model, invariants, deadlock, formula, liveness, fair }: Obligation,
  memory: Memory = "sc",
): Keep {
  const stutterInvariant = formula ? !hasNext(formula) : !model.property || isStutterInvariant(model.property);
  const temporal = {
    atoms: formula ? atoms(formula) : [],
    stutterInvariant,
    flushFairness: liveness && memory !== "sc",
    weakFairness: liveness && fair,
  };
  return {
    observed: [...invariants, ...temporal.atoms],
    temporal: formula || model.property ? temporal : undefined,
    deadlock,
    errors: true,
    bounds: true,
  };
}

export function bufferAndReduce(source: Model, keep: Keep, options: PassOptions): Reduced {
  const {
    memory = "sc",
    depth = DEFAULT_DEPTH[memory],
    placement,
    encoding,
    lossless,
    reduce: wanted = "none",
  } = options;
  const named = typeof wanted === "string" ? [] : wanted;
  const unbuffering = (wanted === "auto" ? harmlessPrivate(options) : named).includes("private");
  const passes = passesAmong(named);
  const unbuffered = unbuffering ? privateGlobals(source, keep) : undefined;
  const buffered = insertBuffers(source, { memory, depth, placement, encoding, unbuffered, lossless });
  const names = wanted === "auto" ? soundReductions(buffered.model, keep) : passes;
  return { buffered, keep, ...reduce(buffered, names, keep) };
}

/** Where stores to different locations wait for each other, `private` would change what a depth means. */
export function harmlessPrivate({ memory, placement }: PassOptions): ReductionName[] {
  return memory === "pso" && !placement?.some(({ kind }) => kind === "sfence") ? ["private"] : [];
}

function passesAmong(names: readonly ReductionName[]): Reduction[] {
  const method = methodAmong(names, {});
  if (method) {
    const message = `the reduction "${method}" acts during a search, so no model can carry it`;
    throw new InputError(error("bad-reduction", message, undefined, "static is the one that is compiled into a model"));
  }
  return names.filter((name) => name !== "private" && !isMethod(name));
}

/** A safety formula gets a monitor, so that a search for reachability decides it. */
export function attachProperty(reduced: Reduced, { formula, liveness, fair }: Obligation): Model {
  if (!liveness) return formula ? withMonitor(reduced.model, formula) : reduced.model;
  return assumeFairness(formula ? withAutomaton(reduced.model, formula) : reduced.model, reduced.buffered, fair);
}

export function assumeFairness(model: Model, buffered: Buffered, weak: boolean): Model {
  const flushing = assumeFlushFairness(model, buffered.queues);
  return weak ? assumeWeakFairness(flushing, withRoom(buffered)) : flushing;
}
