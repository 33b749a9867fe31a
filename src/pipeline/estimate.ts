// Estimates from samples which is fastest: no partial order reduction, the static one, or stubborn sets.

import { nodesOf } from "../../transforms/reduction/election.js";
import type { Order } from "../engines/engine.js";
import { sample, shareKept } from "../engines/explicit/reduction/sample.js";
import { harmlessPrivate, orderFor, type Passes, type Reduced, runPasses } from "./passes.js";
import type { SettingsAtDepth } from "./settings.js";

export interface Candidate {
  readonly reduced: Reduced;
  readonly order?: Order;
}

/** What a state costs, relative to each other: itself, each step, each node of an election, each move for a chooser. */
const COST = { state: 150, step: 60, node: 0.6, move: 45 };

/** A stubborn set seldom looks at more moves than `visited`. Past `most`, its tables take too long to build. */
const MOVES = { visited: 200, most: 2000 };

/** Stubborn sets are dear to sample, so a glance must look promising first. */
const SAMPLE = { states: 16_000, glance: 1000 };

/** Starting again must promise to save more than this share of the time. */
const MARGIN = 0.2;

/** `current` is being searched. `compiled` has had all the passes, and may be the same. */
export async function betterThan(
  current: Reduced,
  compiled: Reduced,
  { passes, liveness }: { readonly passes: Passes; readonly liveness: boolean },
  options: SettingsAtDepth,
): Promise<Candidate | undefined> {
  const { order } = compiled.explanation;
  if (!order) return current === compiled ? undefined : { reduced: compiled };
  const light = [...harmlessPrivate(options), "slice", "dead"] as const;
  const unordered = await runPasses(passes, [...light, "stale"], options);
  const full = await sample(unordered.model, SAMPLE.states, options);
  const plain = COST.state + COST.step * full.branching;
  const cost = async (candidate: Candidate, overhead: number, states = SAMPLE.states): Promise<number> =>
    shareKept(await sample(candidate.reduced.model, states, options, candidate.order), full) * (plain + overhead);

  const ordered =
    order.elected.length > 0 ? await cost({ reduced: compiled }, COST.node * nodesOf(order.elected)) : plain;
  const toBeat = current === compiled ? (1 - MARGIN) * ordered : Infinity;
  const least = Math.min(plain, ordered, toBeat);
  const moves = order.system.footprints.length;
  if (moves <= MOVES.most) {
    // The reset of a stale value reads where the other processes are, and so conflicts with them.
    const reduced = unordered.explanation.stale?.length ? await runPasses(passes, light, options) : unordered;
    const stubborn = { reduced, order: { ...orderFor(reduced, "stubborn", liveness), parallel: true } };
    const overhead = COST.move * Math.min(moves, MOVES.visited);
    const promising = (await cost(stubborn, overhead, SAMPLE.glance)) < 2 * least;
    if (promising && (await cost(stubborn, overhead)) < least) return stubborn;
  }
  return least < toBeat ? { reduced: plain <= ordered ? unordered : compiled } : undefined;
}
