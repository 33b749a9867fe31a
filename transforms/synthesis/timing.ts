// The replay of a counterexample knows nothing of time. It takes the same steps and only brings flushes forward, each to
// the moment of a step, so the run keeps its delays and meets its deadlines all the more.

import { keepFor, type Obligation } from "../../src/analysis/obligation.js";
import type { Trace } from "../../src/semantics/trace.js";
import type { Buffered } from "../store-buffers/insert.js";

/**
 * Whether that argument holds. A committed process may forbid such a flush, which would then miss its deadline; a
 * property that counts steps counts ticks too; and a cycle of delays alone leaves the replay nothing to repeat.
 */
export function keepsTiming({ model, digitised }: Buffered, obligation: Obligation, { steps, loop }: Trace): boolean {
  const { deadlines, processes } = digitised?.from ?? model;
  if (deadlines && processes.some(({ committed }) => committed.length > 0)) return false;
  const onlyWaits = loop !== undefined && steps.slice(loop).every(({ delay }) => delay);
  return !digitised || (keepFor(obligation).temporal?.stutterInvariant !== false && !onlyWaits);
}

export function withoutDelays({ states, steps, loop }: Trace): Trace {
  return {
    states: states.filter((_, i) => !steps[i]?.delay),
    steps: steps.filter(({ delay }) => !delay),
    loop: loop && steps.slice(0, loop).filter(({ delay }) => !delay).length,
  };
}
