/**
 * The cheapest repair, by implicit hitting sets. Every correct placement satisfies all clauses, so their cheapest
 * solution bounds the cost from below, and is a minimum as soon as it passes a check.
 *
 * A candidate that is far from correct can have far more states than the repair will. Once a search is large,
 * candidates are therefore padded with other choices, and the padding is peeled off as they pass. The searches stay
 * small, their counterexamples still give sound clauses, and each pass is an upper bound.
 */
import { LimitReached } from "../../src/checker/budget.js";
import { type Selection, union } from "./choices.js";
import { Constraints } from "./constraints.js";
import { cheapestSolution, satisfies } from "./hitting-set.js";
import type { Rounds } from "./rounds.js";

/** The padding comes off in this many layers. */
const LAYERS = 4;

/** With `all`, it goes on until every cheapest selection has passed. */
export async function findMinimum(rounds: Rounds, all: boolean): Promise<void> {
  const { menu } = rounds;
  const constraints = new Constraints(menu);
  const costs = menu.choices.map(({ cost }) => cost);
  const layer = Math.ceil(costs.length / LAYERS);
  let padding: Selection | undefined;
  for (;;) {
    const range = { floor: rounds.lowerBound, ceiling: rounds.upperBound - (all ? 0 : 1) };
    const candidate = await cheapestSolution(constraints.clauses, costs, range, rounds.pause);
    rounds.lowerBound = candidate ? menu.cost(candidate) : rounds.upperBound;
    if (!candidate) return;
    if (constraints.recall(candidate)) continue;

    const probe = union(candidate, padding ?? []);
    const { failure } = await rounds.try(probe, { brief: !padding });
    if (failure?.verdict === "violated") {
      constraints.learn(failure, probe);
      // If only the padding causes the violation, the next round would be the same.
      if (constraints.clauses.every((clause) => satisfies(candidate, clause))) padding = padding!.slice(layer);
    } else if (failure) {
      if (padding) return giveUp(rounds, new LimitReached(failure.limit!));
      padding = menu.everything.slice(layer);
    } else if (probe.length > candidate.length) {
      padding = padding!.slice(layer);
    } else {
      // Whatever contains a correct selection costs more than it.
      constraints.add({ take: [], drop: candidate });
    }
  }
}

/** All choices together give the smallest search, which may yet fit. */
async function giveUp(rounds: Rounds, limit: LimitReached): Promise<never> {
  if (rounds.best.length === 0) await rounds.try(rounds.menu.everything);
  throw limit;
}
