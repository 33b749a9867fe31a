/** The thesis's repair: mend the hazard interval with most inconsistent accesses, check again, and never look back. */
import { itemKey, type PlacementItem } from "../../src/model/placement.js";
import { observedGlobals } from "../store-buffers/losses.js";
import { narrate } from "../store-buffers/narrate.js";
import { type Menu, type Selection, union } from "./choices.js";
import { hazardIntervals, type Interval } from "./intervals.js";
import { findMinimum } from "./minimum.js";
import type { Rounds } from "./rounds.js";

/** Each round adds a choice, so it ends. If none mends a run, only the exact search can tell whether a repair exists. */
export async function mendHazards(rounds: Rounds): Promise<void> {
  let selection: Selection = [];
  for (let violation; (violation = await rounds.refute(selection));) {
    rounds.lowerBound = rounds.menu.choices.reduce((least, { cost }) => Math.min(least, cost), Infinity);
    if (selection.length === 0 && violation.doubt) rounds.doubts = new Set([violation.doubt]);
    else if (selection.length === 0) rounds.realBound = rounds.lowerBound;
    const story = narrate(violation.buffered, violation.counterexamples[0]);
    const intervals = hazardIntervals(story, observedGlobals(violation.obligation));
    const choice = firstRemedy(intervals, rounds.menu, selection);
    if (choice === undefined) {
      rounds.lowerBound = rounds.realBound;
      return findMinimum(rounds, false);
    }
    selection = union(selection, [choice]);
  }
}

function firstRemedy(intervals: readonly Interval[], menu: Menu, selection: Selection): number | undefined {
  const unused = menu.everything.filter((choice) => !selection.includes(choice));
  const offering = (item: PlacementItem): number[] =>
    unused.filter((choice) => menu.choices[choice].items.some((other) => itemKey(other) === itemKey(item)));
  for (const interval of intervals) {
    const remedies = remediesFor(interval).flatMap(offering);
    if (remedies.length > 0) return remedies.sort((a, b) => menu.cost([a]) - menu.cost([b]))[0];
  }
  return undefined;
}

/** An atomic write, or a fence before a step that the writer takes meanwhile: at best the first to access a global. */
function remediesFor({ store: { process, transition, variable }, steps }: Interval): PlacementItem[] {
  const quiet = ({ reads, writes }: Interval["steps"][number]): number => Number(reads.length + writes.length === 0);
  const own = steps
    .toSorted((a, b) => quiet(a) - quiet(b))
    .flatMap((step) => [step, step.partner ?? []].flat())
    .filter((action) => action.process === process);
  const fences = (["fence", "sfence"] as const).flatMap((kind) =>
    own.map((action) => ({ kind, process, transition: action.transition, part: action.part })),
  );
  return [{ kind: "atomic", process, transition, variable }, ...fences];
}
