// Estimates from samples which is fastest: no partial order reduction, the static one, or stubborn sets.

import type { EngineOptions, SearchReduction } from "../../src/checker/engine.js";
import { sample, shareKept } from "../../src/checker/reduction/sample.js";
import { subexpressions } from "../../src/model/traverse.js";
import { Plan } from "../search-reduction/plan.js";
import type { Reduced } from "./passes.js";
import type { Outcome, Task } from "./reduced-search.js";

export interface Candidate {
  readonly reduced: Reduced;
  readonly reduction?: SearchReduction;
}

/** What a state costs, relative to each other: itself, each step, each node of an election, each move for a chooser. */
const COST = { state: 150, step: 60, node: 1, move: 45 };

/** A stubborn set seldom looks at more moves than `visited`. Past `most`, its tables take too long to build. */
const MOVES = { visited: 200, most: 2000 };

const SAMPLE = { cheap: 30_000, stubborn: 8000 };

/** Starting again must promise to save more than this share of the time. */
const MARGIN = 0.2;

/** `current` is being searched. `compiled` has had all the passes, and may be the same. */
export async function betterThan(
  current: Reduced,
  compiled: Reduced,
  task: Task<Outcome>,
  options: EngineOptions,
): Promise<Candidate | undefined> {
  const { order } = compiled.explanation;
  if (!order) return current === compiled ? undefined : { reduced: compiled };
  const unordered = task.prepare(["private", "slice", "dead"]);
  const full = await sample(unordered.model, SAMPLE.cheap, options);
  const plain = COST.state + COST.step * full.branching;
  const cost = async ({ reduced, reduction }: Candidate, states: number, overhead: number): Promise<number> =>
    shareKept(await sample(reduced.model, states, { ...options, reduction }), full) * (plain + overhead);

  const nodes = order.elected.reduce(
    (sum, { condition, seats }) => sum + subexpressions(condition).length + seats.length,
    0,
  );
  const costs = new Map<Candidate, number>([[{ reduced: unordered }, plain]]);
  const ordered = nodes > 0 ? await cost({ reduced: compiled }, SAMPLE.cheap, COST.node * nodes) : plain;
  costs.set({ reduced: compiled }, ordered);
  const moves = order.system.footprints.length;
  if (moves <= MOVES.most) {
    const reduction = new Plan({ ...unordered, liveness: task.liveness }, "stubborn").parallel();
    const stubborn = { reduced: unordered, reduction };
    costs.set(stubborn, await cost(stubborn, SAMPLE.stubborn, COST.move * Math.min(moves, MOVES.visited)));
  }
  const [best, least] = [...costs].reduce((a, b) => (b[1] < a[1] ? b : a));
  if (process.env.SR) console.error(nodes, [...costs.values()].map(Math.round).join(" "));
  return current !== compiled || least < (1 - MARGIN) * ordered ? best : undefined;
}
