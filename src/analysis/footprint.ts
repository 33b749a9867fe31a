import type { Expr } from "../model/expression.js";
import type { Model, Process, Transition } from "../model/model.js";
import { assignedGlobals } from "../model/rendezvous.js";
import { slotsOf } from "../model/slots.js";
import type { Action } from "./abstract-step.js";
import { append } from "./groups.js";
import { channelLocation, controlLocation, type Location } from "./location.js";
import { rangesOf } from "./ranges.js";

/** What something that waits at a control state may read and write, in any reachable state. */
export interface Access {
  readonly process: Process;
  readonly state: string;
  readonly reads: ReadonlySet<Location>;
  readonly writes: ReadonlySet<Location>;
}

/** A transition's accesses. */
export interface Footprint extends Access {
  readonly transition: Transition;
  /** False if the guard never holds. Then nothing but the guard is read. */
  readonly possible: boolean;
  readonly guard: Action;
  readonly transfer: readonly Action[];
  /** An assignment that may be one side of a rendezvous conflict counts as one that fails. */
  readonly effect: readonly Action[];
  readonly fails: boolean;
  /** Whether it fires only together with one of `opposite`. */
  readonly rendezvous: boolean;
  /** The possible transitions at the other end of its channel, by process. */
  readonly opposite: ReadonlyMap<Process, readonly Transition[]>;
}

const footprintsByModel = new WeakMap<Model, Map<Transition, Footprint>>();

/** Covers the system's transitions, except those whose source state is never reached. */
export function footprintsOf(model: Model): ReadonlyMap<Transition, Footprint> {
  if (footprintsByModel.has(model)) return footprintsByModel.get(model)!;
  const footprints = new Map<Transition, Footprint>();
  const ends = usesOfChannels(model);
  for (const process of model.processes) {
    for (const transition of process.transitions) {
      if (!rangesOf(model).reaches(process, transition.from)) continue;
      const { sync } = transition;
      const opposite = sync && ends.get(`${sync.kind === "send" ? "receive" : "send"} ${sync.channel}`);
      footprints.set(transition, footprint(model, process, transition, opposite ?? NOBODY));
    }
  }
  footprintsByModel.set(model, footprints);
  return footprints;
}

/** What a condition reads when it is evaluated with the process in that state. */
export function conditionAccess(model: Model, process: Process, state: string, condition: Expr): Access {
  const { reads } = rangesOf(model).evaluate(condition, { process, state });
  return { process, state, reads: new Set(reads), writes: new Set() };
}

export function writtenSlots({ writes }: Action): number[] {
  const slots = [];
  if (writes) for (let slot = writes.min; slot <= writes.max; slot++) slots.push(slot);
  return slots;
}

type End = Map<Process, Transition[]>;
const NOBODY: End = new Map();

function usesOfChannels(model: Model): Map<string, End> {
  const ends = new Map<string, End>();
  for (const process of model.processes) {
    for (const transition of process.transitions) {
      if (!transition.sync || !rangesOf(model).behaviour(process, transition)) continue;
      const key = `${transition.sync.kind} ${transition.sync.channel}`;
      if (!ends.has(key)) ends.set(key, new Map());
      append(ends.get(key)!, process, transition);
    }
  }
  return ends;
}

function footprint(model: Model, process: Process, transition: Transition, opposite: End): Footprint {
  const [slots, ranges] = [slotsOf(model), rangesOf(model)];
  const { from: state, to, sync } = transition;
  const behaviour = ranges.behaviour(process, transition);
  const guard = behaviour?.guard ?? { ...ranges.evaluate(transition.guard!, { process, state }), fails: false };
  const rendezvous = sync !== undefined && slots.channel(sync.channel).channel.capacity === 0;
  const contested = rendezvous && assignedGlobals(transition).length > 0 ? assignedByOthers(opposite, process) : [];
  const transfer = behaviour?.transfer ?? [];
  const effect = (behaviour?.effect ?? []).map((action, i) => {
    const { target } = transition.effect[i];
    return target.process === undefined && contested.includes(target.name) ? { ...action, fails: true } : action;
  });
  const actions = [guard, ...transfer, ...effect];
  const [reads, writes] = [new Set<Location>(), new Set<Location>()];
  for (const action of actions) {
    for (const location of action.reads) reads.add(location);
    for (const slot of writtenSlots(action)) writes.add(slot);
  }
  if (behaviour && sync && !rendezvous) writes.add(channelLocation(slots, sync.channel, sync.kind));
  if (behaviour && state !== to) for (const end of [state, to]) writes.add(controlLocation(slots, process.name, end));
  const [possible, fails] = [behaviour !== undefined, actions.some((action) => action.fails)];
  return { process, state, reads, writes, transition, possible, guard, transfer, effect, fails, rendezvous, opposite };
}

function assignedByOthers(end: End, process: Process): string[] {
  return [...end].flatMap(([other, transitions]) => (other === process ? [] : transitions.flatMap(assignedGlobals)));
}
