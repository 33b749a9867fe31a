/**
 * The cheapest repair, by implicit hitting sets. Every correct placement satisfies all clauses, so their cheapest
 * solution bounds the cost from below, and is a minimum as soon as it passes a check.
 */
import { LimitReached, phase } from "../../src/model/phase.js";
import { Constraints } from "./constraints.js";
import { cheapestSolution, satisfies } from "./hitting-set.js";
import { Padding } from "./padding.js";
import type { Rounds } from "./rounds.js";

/** With `all`, it goes on until every cheapest selection has passed. Throws `LimitReached`. */
export async function findMinimum(rounds: Rounds, all: boolean): Promise<void> {
  const { menu } = rounds;
  const constraints = new Constraints(menu);
  const costs = menu.choices.map(({ cost }) => cost);
  rounds.doubts = constraints.doubts;
  const realBound = async (): Promise<number> => {
    const range = { floor: rounds.realBound, ceiling: rounds.upperBound - 1 };
    const cheapest = await cheapestSolution(constraints.realClauses, costs, range, rounds.pause);
    return cheapest ? menu.cost(cheapest) : rounds.upperBound;
  };
  /** Absent for as long as searches are small. */
  let padding: Padding | undefined;
  for (;;) {
    const range = { floor: rounds.lowerBound, ceiling: rounds.upperBound - (all ? 0 : 1) };
    const candidate = await cheapestSolution(constraints.clauses, costs, range, rounds.pause);
    rounds.lowerBound = candidate ? menu.cost(candidate) : rounds.upperBound;
    rounds.realBound = constraints.doubts.size > 0 ? await realBound() : rounds.lowerBound;
    if (!candidate) return;
    if (await phase("recalling counterexamples", rounds.options, () => constraints.recall(candidate))) continue;

    const probe = padding?.pad(candidate) ?? candidate;
    const { failure } = await rounds.try(probe, { brief: !padding });
    if (failure?.verdict === "violated") {
      await phase("learning from counterexamples", rounds.options, () => constraints.learn(failure, probe));
      // If only the padding causes the violation, the next round would be the same.
      if (constraints.clauses.every((clause) => satisfies(candidate, clause))) padding!.peel();
    } else if (failure) {
      const tooLarge = failure.limit === "states" || failure.limit === "memory";
      if (!tooLarge || padding?.thicken(candidate) === false) return giveUp(rounds, new LimitReached(failure.limit!));
      padding ??= new Padding(menu.everything);
    } else if (probe.length > candidate.length) {
      padding!.peel();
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
