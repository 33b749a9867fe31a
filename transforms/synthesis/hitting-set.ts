/** The cheapest selection that satisfies a set of clauses, by branch and bound with a rising ceiling. */
import { type Selection, union } from "./choices.js";

/** Take one of these choices, or drop one of those. */
export interface Clause {
  readonly take: Selection;
  readonly drop: Selection;
}

export function satisfies(selection: Selection, { take, drop }: Clause): boolean {
  return take.some((choice) => selection.includes(choice)) || drop.some((choice) => !selection.includes(choice));
}

interface Range {
  /** No solution is known to cost less. */
  readonly floor: number;
  /** Dearer solutions are of no interest. */
  readonly ceiling: number;
}

/** Nothing if there is no solution in the range. `pause` is awaited at every branch, and may throw to end the search. */
export async function cheapestSolution(
  clauses: readonly Clause[],
  costs: readonly number[],
  { floor, ceiling }: Range,
  pause?: () => Promise<void>,
): Promise<Selection | undefined> {
  const taken = costs.map(() => false);
  const barred = costs.map(() => false);
  let [allowed, nextAllowed] = [floor, Infinity];

  /** Choices are only ever added, so a clause whose `drop` is all taken needs one of its `take`. */
  async function extend(unmet: readonly Clause[], spent: number): Promise<Selection | undefined> {
    await pause?.();
    const needs = unmet
      .filter(({ drop }) => drop.every((choice) => taken[choice]))
      .map(({ take }) => take.filter((choice) => !barred[choice]))
      .sort((a, b) => a.length - b.length);
    if (needs.length === 0) return [];
    const least = spent + lowerBound(needs, costs);
    if (least > allowed) return void (nextAllowed = Math.min(nextAllowed, least));
    const branches = byPromise(needs, costs);
    for (const choice of branches) {
      taken[choice] = true;
      const left = unmet.filter(({ take }) => !take.includes(choice));
      const price = spent + costs[choice];
      if (price > allowed) nextAllowed = Math.min(nextAllowed, price);
      const rest = price > allowed ? undefined : await extend(left, price);
      if (rest) return [choice, ...rest];
      taken[choice] = false;
      barred[choice] = true;
    }
    for (const choice of branches) barred[choice] = false;
    return undefined;
  }

  for (; allowed <= ceiling && allowed < Infinity; [allowed, nextAllowed] = [nextAllowed, Infinity]) {
    const solution = await extend(clauses, 0);
    if (solution) return union(solution);
  }
  return undefined;
}

/** Each need claims what is left of its cheapest choice from all its choices, so no cost is counted twice. */
function lowerBound(needs: readonly Selection[], costs: readonly number[]): number {
  const left = [...costs];
  let total = 0;
  for (const need of needs) {
    const share = need.reduce((least, choice) => Math.min(least, left[choice]), Infinity);
    for (const choice of need) left[choice] -= share;
    total += share;
  }
  return total;
}

/** The choices of the shortest need, those first that meet most needs for their cost. */
function byPromise(needs: readonly Selection[], costs: readonly number[]): Selection {
  const worth = new Map(needs[0].map((choice) => [choice, needs.filter((n) => n.includes(choice)).length]));
  return needs[0].toSorted((a, b) => worth.get(b)! / costs[b] - worth.get(a)! / costs[a]);
}
