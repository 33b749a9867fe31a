/** Hazard intervals and their inconsistent accesses, after section 3.3 of Havel's "Relaxed Memory Models in DiVinE". */
import type { Event, StepEvent, Store, Story } from "../../src/results/story.js";

/** From a buffered write until its location is next flushed, or until the end of a finite run. */
export interface Interval {
  readonly store: Store;
  /** The steps in it, without the one that writes. */
  readonly steps: StepEvent[];
  /** Steps of other processes that read or write the location, and one more if the property reads it. */
  inconsistent: number;
}

/** The intervals of the run, those with most inconsistent accesses first. `observed` names the property's globals. */
export function hazardIntervals(
  { prefix, cycle }: Pick<Story, "prefix" | "cycle">,
  observed: ReadonlySet<string>,
): Interval[] {
  const intervals: Interval[] = [];
  let open: Interval[] = [];
  const pass = (event: Event): void => {
    if (event.kind === "step") for (const interval of open) record(interval, event);
    open = open.filter(({ store }) => !ends(store, event));
  };
  for (const event of [...prefix, ...cycle]) {
    pass(event);
    const issued = event.pending
      .filter((store) => store.event === event.number)
      .map((store) => ({ store, steps: [], inconsistent: Number(observed.has(store.variable)) }));
    intervals.push(...issued);
    open.push(...issued);
  }
  // A store that the cycle leaves pending goes on into its next round.
  open = open.filter(({ store }) => store.event > prefix.length);
  cycle.forEach(pass);
  return intervals.sort((a, b) => b.inconsistent - a.inconsistent);
}

function record(interval: Interval, step: StepEvent): void {
  const { process, location } = interval.store;
  interval.steps.push(step);
  const accesses = [...step.reads, ...step.writes];
  if (accesses.some((access) => access.location === location && access.process !== process)) interval.inconsistent++;
}

/** A store that was replaced stays a hazard for as long as the one that took its place. */
function ends(store: Store, event: Event): boolean {
  const alike = ({ process, location }: Pick<Store, "process" | "location">): boolean =>
    process === store.process && location === store.location;
  if (event.kind === "flush")
    return alike(event.store) && !event.pending.some((left) => left.event === store.event && alike(left));
  return event.kind === "step" && event.writes.some((write) => write.route === "atomic" && alike(write));
}
