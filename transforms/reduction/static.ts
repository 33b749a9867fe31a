// Static partial order reduction, after Kurshan, Levin, Minea, Peled and Yenigün. An ordinary search of the result is
// an ample-set search of the input. docs/internals/reductions.md has the argument.
import type { Footprint } from "../../src/analysis/footprint.js";
import { locationName } from "../../src/analysis/location.js";
import { type Cover, coverCycles } from "../../src/analysis/order/cycle-cover.js";
import { cycleEffects, type Effects } from "../../src/analysis/order/cycle-effects.js";
import { ignoringMatters, type Keep, mayFail, watchesStates } from "../../src/analysis/order/keep.js";
import { localIndependence } from "../../src/analysis/order/lssa.js";
import { observedLocations, visibleWrite } from "../../src/analysis/visibility.js";
import type { Expr } from "../../src/model/expression.js";
import type { Model } from "../../src/model/model.js";
import { slotsOf } from "../../src/model/slots.js";
import type { Buffered } from "../store-buffers/insert.js";
import { type Actor, System } from "./actors.js";
import { AmpleSets, type Candidate } from "./ample.js";
import { affordable, compileElection, electionBudget } from "./election.js";
import { lazyFlushes } from "./lazy.js";
import { silentFlushes } from "./silent.js";
import { Stores } from "./stores.js";

/** What the pass decided. It speaks of the transitions of `system.model`. */
export interface PartialOrder {
  readonly system: System;
  /** Why each sticky transition is so. */
  readonly sticky: ReadonlyMap<Footprint, string>;
  /** Whether every cycle needs a fully expanded state. If not, there are no effects and no covers. */
  readonly proviso: boolean;
  readonly effects: ReadonlyMap<Footprint, Effects>;
  readonly covers: ReadonlyMap<Footprint, Cover>;
  readonly elected: readonly Candidate[];
  /** The candidates that did not fit into the election. */
  readonly omitted: readonly Candidate[];
  /** The flushers that move only under a condition where nobody is elected. */
  readonly delayed: ReadonlyMap<Actor, Expr>;
}

/** `model` is `buffered.model`, perhaps after passes that keep its transitions and its queues. */
export function reducePartialOrder(
  model: Model,
  buffered: Buffered,
  keep: Keep,
  lssa: boolean,
): { model: Model; order: PartialOrder } {
  const system = new System(model, buffered.queues, keep, lssa ? localIndependence(model, true) : undefined);
  const stores = new Stores(model, buffered);
  const sticky = stickyFromTheStart(system, stores);
  const sets = new AmpleSets(system, stores);
  const isSticky = (footprint: Footprint): boolean => sticky.has(footprint);
  const found = [
    ...silentFlushes(system, stores, sets, isSticky),
    ...[...sets.situations()].flatMap((situation) => sets.candidate(situation, isSticky) ?? []),
  ];
  const chosen = affordable(found, electionBudget(system));

  const proviso = keep.errors || ignoringMatters(model, keep);
  const steps = proviso ? new Set(chosen.flatMap(({ steps }) => steps)) : [];
  const effects = new Map([...steps].map((footprint) => [footprint, cycleEffects(model, stores, footprint)]));
  const sure = new Set(chosen.flatMap(({ steps, chancy, seats }) => (chancy || seats.length > 1 ? [] : steps)));
  const covers = coverCycles(effects, (footprint) => !sure.has(footprint));
  for (const [footprint, { kind }] of covers) if (kind === "sticky") sticky.set(footprint, "it breaks a cycle");

  const elected = chosen.flatMap((old) => (old.steps.some(isSticky) ? (sets.candidate(old, isSticky) ?? []) : old));
  const fitting = new Set(chosen);
  const delayed = lazyFlushes(system, buffered, stores);
  const order = {
    delayed,
    system,
    sticky,
    proviso,
    effects,
    covers,
    elected,
    omitted: found.filter((one) => !fitting.has(one)),
  };
  return { model: elected.length + delayed.size > 0 ? compileElection(system, elected, delayed) : model, order };
}

/** The transitions that the property or its fairness can notice, with the reason. */
function stickyFromTheStart(system: System, stores: Stores): Map<Footprint, string> {
  const { model, keep } = system;
  const observed = observedLocations(model, keep.observed);
  const watched = watchesStates(model, keep);
  const { flushFairness, weakFairness } = keep.temporal ?? {};
  const everyStoreIsMade = weakFairness && model.processes.every(({ committed }) => committed.length === 0);

  function reason(footprint: Footprint): string | undefined {
    const { process, transition } = footprint;
    const visible = visibleWrite(footprint, observed);
    if (visible !== undefined) return `the property reads ${locationName(slotsOf(model), visible)}`;
    if (process.committed.includes(transition.to)) return "it enters a committed state";
    if (watched && mayFail(footprint)) return "it may fail, and so end a run that the property would judge";
    if (flushFairness && !everyStoreIsMade && stores.pushes(footprint)) {
      return "a fair run need not make this store, but would have to flush it";
    }
    const next = system.user(process.name).outgoing.get(transition.to);
    if (weakFairness && (transition.sync || next?.some(({ rendezvous }) => rendezvous))) {
      return "it may enable another process, which weak fairness notices";
    }
    return undefined;
  }

  const sticky = new Map<Footprint, string>();
  for (const footprint of system.footprints) {
    const why = reason(footprint);
    if (why) sticky.set(footprint, why);
  }
  return sticky;
}
