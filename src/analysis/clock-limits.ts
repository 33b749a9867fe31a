import { clockBounds, invariantsOf, limitsAbove, limitsBelow } from "../model/clocks.js";
import type { ClockBound, Process } from "../model/model.js";
import { groupBy } from "./groups.js";

/** The greatest constants that a clock may yet be compared with before its next reset. A state with none has no entry. */
export interface ClockLimits {
  /** Of bounds from below, by state. */
  readonly lower: ReadonlyMap<string, number>;
  readonly upper: ReadonlyMap<string, number>;
}

export function clockLimits(process: Process, clock: string): ClockLimits {
  const keeping = process.transitions.filter(({ resets }) => !resets?.includes(clock));
  const incoming = groupBy(keeping, ({ to }) => to);
  const tests = [
    ...process.states.flatMap((state) => invariantsOf(process, state)),
    ...process.transitions.flatMap(({ from, clockGuard = [] }) => clockGuard.map((one) => ({ ...one, state: from }))),
  ].filter((test) => test.clock === clock);
  // The greatest constants spread first, so each state is settled once.
  const spread = (counts: (bound: ClockBound) => boolean): Map<string, number> => {
    const limits = new Map<string, number>();
    for (const { state, limit } of tests.filter(counts).sort((a, b) => b.limit - a.limit)) {
      const reached = new Set([state]);
      for (const next of reached) {
        if (limits.has(next)) continue;
        limits.set(next, limit);
        for (const { from } of incoming.get(next) ?? []) reached.add(from);
      }
    }
    return limits;
  };
  return { lower: spread(limitsBelow), upper: spread(limitsAbove) };
}

/** The greatest constant that the clock is compared with anywhere. */
export function greatestLimit(process: Process, clock: string): number {
  return clockBounds(process).reduce((most, bound) => (bound.clock === clock ? Math.max(most, bound.limit) : most), 0);
}
