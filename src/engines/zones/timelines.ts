/**
 * Who keeps time with whom. Under local time each process has a timeline of its own, and so has what processes share,
 * as if it were a process that each access meets. A step happens at one moment on all its timelines, so two steps
 * without a common one commute.
 */
import { conditionAccess, type Footprint, footprintsOf } from "../../analysis/footprint.js";
import { append } from "../../analysis/groups.js";
import { controlLocation, type Location } from "../../analysis/location.js";
import { observedLocations, visibleWrite } from "../../analysis/visibility.js";
import type { Expr } from "../../model/expression.js";
import type { Model, Transition } from "../../model/model.js";
import { slotsOf } from "../../model/slots.js";

export interface Timelines {
  readonly count: number;
  ofProcess(name: string): number;
  /** Its own process's comes first. */
  ofTransition(transition: Transition): readonly number[];
  /** If present, every step that a claim can see is on this one too. */
  readonly observer?: number;
}

const ONLY = [0];

export const GLOBAL_TIME: Timelines = { count: 1, ofProcess: () => 0, ofTransition: () => ONLY };

/** With `invariants`, there is an observer of those and of the assertions. */
export function localTime(model: Model, invariants?: readonly Expr[]): Timelines {
  const footprints = [...footprintsOf(model).values()];
  const numbers = new Map<string, number>();
  const number = (name: string): number => numbers.get(name) ?? numbers.set(name, numbers.size).size - 1;
  for (const { name, clocks } of model.processes) if (clocks) number(name);
  for (const { process } of model.deadlines ?? []) number(process);

  const shared = sharing(model, footprints);
  const observed = invariants && claimedLocations(model, invariants);
  const observer = observed && number("");
  const lines = new Map<Transition, number[]>();
  for (const footprint of footprints) {
    const names = [actorOf(footprint), ...shared(footprint)];
    if (observed && visibleWrite(footprint, observed) !== undefined) names.push("");
    lines.set(footprint.transition, [...new Set(names.map(number))]);
  }
  const count = Math.max(1, numbers.size);
  // A committed process holds up all the others, and time.
  for (const { process, transition } of footprints) {
    if (!process.committed.some((state) => state === transition.from || state === transition.to)) continue;
    lines.set(transition, [...new Set([lines.get(transition)![0], ...Array(count).keys()])]);
  }
  return { count, observer, ofProcess: (name) => numbers.get(name)!, ofTransition: (one) => lines.get(one) ?? ONLY };
}

/** A flush is a step of the queue's owner, whose deadline it meets. */
function actorOf({ process, transition: { origin } }: Footprint): string {
  return origin.kind === "flush" ? origin.process : process.name;
}

/** Names the timelines of what a transition shares. Globals and channels with the same users have one between them. */
function sharing(model: Model, footprints: readonly Footprint[]): (footprint: Footprint) => string[] {
  const slots = slotsOf(model);
  const slotAt = (location: Location): number => {
    const slot = slots.all[location % slots.all.length];
    return "channel" in slot ? slots.channel(slot.channel.name).slot : location % slots.all.length;
  };
  const touched = ({ reads, writes }: Footprint): number[] => [...new Set([...reads, ...writes].map(slotAt))];
  const written = new Set(footprints.flatMap(({ writes }) => [...writes].map(slotAt)));
  const users = new Map<number, string[]>();
  for (const footprint of footprints) for (const at of touched(footprint)) append(users, at, actorOf(footprint));
  const names = new Map<number, string>();
  for (const at of written) {
    const slot = slots.all[at];
    names.set(at, ("process" in slot && slot.process?.name) || [...new Set(users.get(at))].sort().join(" "));
  }
  return (footprint) => touched(footprint).flatMap((at) => names.get(at) ?? []);
}

function claimedLocations(model: Model, invariants: readonly Expr[]): Set<Location> {
  const asserted = model.processes.flatMap((process) =>
    process.assertions.flatMap(({ state, condition }) => [
      controlLocation(slotsOf(model), process.name, state),
      ...conditionAccess(model, process, state, condition).reads,
    ]),
  );
  return new Set([...observedLocations(model, invariants), ...asserted]);
}

/** Local time saves the zones that differ only in the order of resets. It saves none if one timeline has all of those. */
export function suitedTime(model: Model): Timelines {
  const local = localTime(model);
  const resetting = [...footprintsOf(model).keys()].filter(({ resets }) => resets?.length).map(local.ofTransition);
  const ordered = resetting[0]?.some((line) => resetting.every((lines) => lines.includes(line))) ?? true;
  return ordered ? GLOBAL_TIME : local;
}
