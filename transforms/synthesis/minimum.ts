/**
 * The cheapest repair, by implicit hitting sets. Every correct placement satisfies all clauses, so their cheapest
 * solution bounds the cost from below, and is a minimum as soon as it passes a check.
 */
import { LimitReached } from "../../src/checker/budget.js";
import { type Selection, union } from "./choices.js";
import { Constraints } from "./constraints.js";
import { cheapestSolution } from "./hitting-set.js";
import type { Rounds } from "./rounds.js";

/** The share of its time after which a repair with a deadline first secures some good placement. */
const PATIENCE = 0.3;

/** With `all`, it goes on until every cheapest selection has passed. */
export async function findMinimum(rounds: Rounds, all: boolean): Promise<void> {
  const { menu, options } = rounds;
  const constraints = new Constraints(menu);
  const costs = menu.choices.map(({ cost }) => cost);
  const now = performance.now();
  let secureAt = now + PATIENCE * ((options.deadline ?? Infinity) - now);
  for (;;) {
    const range = { floor: rounds.lowerBound, ceiling: rounds.upperBound - (all ? 0 : 1) };
    const candidate = await cheapestSolution(constraints.clauses, costs, range, rounds.pause);
    rounds.lowerBound = candidate ? menu.cost(candidate) : rounds.upperBound;
    if (!candidate) return;
    if (constraints.recall(candidate)) continue;
    if (performance.now() > secureAt && rounds.lowerBound < rounds.upperBound) {
      secureAt = Infinity;
      await secure(rounds, constraints, candidate);
      continue;
    }
    const refuted = await refute(rounds, constraints, candidate);
    if (refuted instanceof LimitReached) {
      await secure(rounds, constraints, union(candidate, suspects(constraints)));
      throw refuted;
    }
    // Whatever contains a correct selection costs more than it.
    if (!refuted) constraints.add({ take: [], drop: candidate });
  }
}

/** Whether the selection is wrong. A search that runs out of room is returned, since a smaller one may yet succeed. */
async function refute(rounds: Rounds, constraints: Constraints, selection: Selection): Promise<boolean | LimitReached> {
  try {
    const violation = await rounds.refute(selection);
    if (violation) constraints.learn(violation, selection);
    return violation !== undefined;
  } catch (thrown) {
    if (thrown instanceof LimitReached && (thrown.limit === "states" || thrown.limit === "memory")) return thrown;
    throw thrown;
  }
}

/** Looks for an upper bound, by adding every choice that a counterexample blames. More choices mean fewer states. */
async function secure(rounds: Rounds, constraints: Constraints, selection: Selection): Promise<void> {
  const { menu } = rounds;
  while (menu.cost(selection) < rounds.upperBound) {
    const known = constraints.clauses.length;
    const refuted = constraints.recall(selection) || (await refute(rounds, constraints, selection));
    if (!refuted || selection.length === menu.choices.length) return;
    const wider = union(selection, suspects(constraints, refuted === true ? known : 0));
    selection = wider.length > selection.length ? wider : menu.everything;
  }
}

function suspects({ clauses }: Constraints, from = 0): Selection {
  return clauses.slice(from).flatMap(({ take }) => take);
}
