// The order of the passes: store buffers, then time, then reductions, then the automaton, then fairness.

import { assumeFlushFairness, assumeWeakFairness } from "../../transforms/fairness/assume.js";
import { privateGlobals } from "../../transforms/reduction/private.js";
import { type Explanation, reduce, type Reduction, soundReductions } from "../../transforms/reduction/reduce.js";
import { Stores } from "../../transforms/reduction/stores.js";
import { type Buffered, insertBuffers, withRoom } from "../../transforms/store-buffers/insert.js";
import { alikeInTime } from "../../transforms/time/digitise.js";
import { assumeTimePasses } from "../../transforms/time/progress.js";
import type { Summary } from "../../transforms/store-buffers/plan.js";
import type { Obligation } from "../analysis/obligation.js";
import { type Keep, mayStarvePartner, partialOrderObstacle } from "../analysis/order/keep.js";
import type { Order } from "../engines/engine.js";
import { isMethod, type Method, methodAmong } from "../engines/methods.js";
import { withAutomaton, withMonitor } from "../ltl/attach.js";
import { isTimed } from "../model/clocks.js";
import { error, InputError } from "../model/diagnostic.js";
import type { Model } from "../model/model.js";
import { phase, type Supervision } from "../model/phase.js";
import type { Memory } from "../model/placement.js";
import type { ReductionName } from "./options.js";
import type { SettingsAtDepth } from "./settings.js";
import { hasTime, withTime } from "./time.js";

export const DEFAULT_DEPTH: Readonly<Record<Memory, number>> = { sc: 1, pso: 1, tso: 2 };

export type PassOptions = Pick<
  SettingsAtDepth,
  "memory" | "depth" | "summary" | "placement" | "encoding" | "reduce" | "flushWithin" | "keepClocks"
>;

export interface Reduced {
  /** Before reduction. Traces are told as runs of this model. */
  readonly buffered: Buffered;
  readonly model: Model;
  readonly keep: Keep;
  readonly explanation: Explanation;
}

/** The passes of one search, with these reductions. */
export type Passes = (reduce: PassOptions["reduce"]) => Reduced;

export function runPasses(passes: Passes, reduce: PassOptions["reduce"], limits: Supervision): Promise<Reduced> {
  const reducing = reduce === "auto" || (Array.isArray(reduce) && reduce.some((name) => name !== "private"));
  return phase(reducing ? "reducing the model" : "preparing the model", limits, () => passes(reduce));
}

export function orderFor({ model, buffered, keep }: Reduced, method: Method, liveness: boolean): Order {
  return { method, system: model, keep, liveness, queueing: new Stores(model, buffered) };
}

export function bufferAndReduce(
  source: Model,
  keep: Keep,
  options: PassOptions,
  lossless?: ReadonlySet<string>,
): Reduced {
  const { memory = "sc", depth = DEFAULT_DEPTH[memory], placement, encoding, reduce: wanted = "none" } = options;
  const named = typeof wanted === "string" ? [] : wanted;
  const unbuffering = (wanted === "auto" ? harmlessPrivate(options) : named).includes("private");
  const passes = passesAmong(named);
  const unbuffered = unbuffering ? privateGlobals(source, keep) : undefined;
  if (options.summary && memory !== "sc" && hasTime(source, options)) {
    throw new InputError(
      error("no-summary", "a summary of store queues knows nothing of time", undefined, "give a depth"),
    );
  }
  const summary = options.summary && summaryFor(source, keep, options.summary, unbuffering);
  const inserted = insertBuffers(source, { memory, depth, summary, placement, encoding, unbuffered, lossless });
  const buffered = withTime(inserted, keep, options);
  if (isTimed(buffered.model)) return { buffered, keep, model: buffered.model, explanation: {} };
  const names = wanted === "auto" ? soundReductions(buffered.model, keep) : passes;
  return { buffered, keep, ...reduce(buffered, names, keep) };
}

/** To leave out a store that changes nothing is part of the reduction `private`, and is sound where that is. */
function summaryFor(source: Model, keep: Keep, summary: Summary, reducing: boolean): Summary {
  const stepsMatter = partialOrderObstacle(source, keep);
  const terse = reducing && !stepsMatter ? source.processes.filter((one) => !mayStarvePartner(source, keep, one)) : [];
  return { ...summary, stepsMatter, fair: keep.temporal?.flushFairness, terse: new Set(terse.map(({ name }) => name)) };
}

/** Where stores to different locations wait for each other, `private` would change what a depth means. */
export function harmlessPrivate({ memory, placement, summary }: PassOptions): ReductionName[] {
  if (summary) return ["private"];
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
  const passing = buffered.digitised ? assumeTimePasses(flushing) : flushing;
  return weak ? assumeWeakFairness(passing, alikeInTime(withRoom(buffered), buffered)) : passing;
}
