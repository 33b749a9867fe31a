// A flush is silent if it stores the value that memory holds already, in a location that only its owner can write. It
// is not independent of the owner's steps, but the state after it can do all that the state before it can, and nobody
// sees a difference. So it is an ample set by itself.
import { type Footprint, writtenSlots } from "../../src/analysis/footprint.js";
import { mayStarvePartner } from "../../src/analysis/order/keep.js";
import { rangesOf } from "../../src/analysis/ranges.js";
import { all, any, binary, FALSE } from "../../src/model/build.js";
import type { Expr } from "../../src/model/expression.js";
import { slotsOf } from "../../src/model/slots.js";
import type { Actor, System } from "./actors.js";
import type { AmpleSets, Candidate, IsSticky } from "./ample.js";
import { Cluster } from "./cluster.js";
import type { Stores } from "./stores.js";

export function silentFlushes(system: System, stores: Stores, sets: AmpleSets, isSticky: IsSticky): Candidate[] {
  const { temporal } = system.keep;
  // The freed room could free a process that a fair run leaves waiting.
  if (temporal?.weakFairness && !temporal.flushFairness) return [];
  // It may hide a full queue, and local state graphs say nothing of longer ones.
  if (system.keep.bounds && system.independent?.size) return [];
  return system.actors.flatMap((actor) => {
    if (!actor.queue || !stores.forgetsOldest(actor.queue)) return [];
    if (mayStarvePartner(system.model, system.keep, system.user(actor.queue.owner).process)) return [];
    const [[state, flushes]] = actor.outgoing;
    const cluster = new Cluster(system, [actor]);
    const options = flushes.map((flush) => (isSticky(flush) ? FALSE : isSilent(system, actor, flush)));
    const steps = flushes.filter((_, i) => options[i] !== FALSE);
    const untrapped = cluster.averted(sets.traps);
    if (steps.length === 0 || untrapped.includes(FALSE)) return [];
    const condition = all([any(options), ...untrapped]);
    return [{ cluster, seats: [{ actor, state }], condition, steps, chancy: true, silent: true }];
  });
}

function isSilent(system: System, flusher: Actor, flush: Footprint): Expr {
  const { model, dependence } = system;
  const { guard, effect } = flush.transition;
  // A flush begins with its store to memory, unless that was sliced away.
  if (slotsOf(model).variable(effect[0].target).variable.origin) return FALSE;
  const writers = writtenSlots(flush.effect[0]).flatMap((slot) => dependence.writersOf(slot));
  if (writers.some(({ owner }) => owner !== flusher && owner !== system.user(flusher.queue!.owner))) return FALSE;
  const condition = all([guard!, binary(effect[0].target, "==", effect[0].value)]);
  return rangesOf(model).evaluate(condition).fails ? FALSE : condition;
}
