/**
 * A run as the order of its accesses. Two that do not conflict may trade places, and every load then still reads the same
 * store. So what counts of a run is the order of its conflicts.
 */
import type { Access } from "../../src/litmus/paths/access.js";
import type { Path } from "../../src/litmus/paths/path.js";
import { bit, has, orderOf, overlap } from "../../src/litmus/paths/rules.js";
import type { Story } from "../../src/results/story.js";
import type { Orderings, Reordered } from "./reorder.js";
import type { Move } from "./thread.js";

export type Performed = Move & { readonly does: Access };

export function movesIn({ threads }: Reordered, { prefix }: Story): Move[] {
  return prefix.flatMap((event) =>
    event.kind === "step"
      ? threads.find(({ process }) => process.name === event.process)!.moves[event.transition - 1]
      : [],
  );
}

export function isPerformed(move: Move): move is Performed {
  return typeof move.does === "object";
}

/** A strict order on the numbers below some limit. */
class Precedence {
  /** For each, the bits of all that come before it. */
  private readonly before: bigint[];

  constructor(size: number) {
    this.before = Array<bigint>(size).fill(0n);
  }

  /** Does nothing and says so if the two are already the other way round. */
  put(first: number, second: number): boolean {
    const { before } = this;
    if (has(before[first], second)) return false;
    if (has(before[second], first)) return true;
    const gained = before[first] | bit(first);
    before.forEach((set, i) => (before[i] |= i === second || has(set, second) ? gained : 0n));
    return true;
  }

  /** The lowest numbers as early as they can be. */
  sequence(): number[] {
    const sequence: number[] = [];
    for (let placed = 0n; sequence.length < this.before.length; placed |= bit(sequence.at(-1)!)) {
      sequence.push(this.before.findIndex((set, i) => !has(placed, i) && (set & ~placed) === 0n));
    }
    return sequence;
  }
}

/** Nothing if the rules and the conflicts contradict each other. */
function precedenceOf({ rules }: Reordered, run: readonly Performed[], orderings: Orderings): Precedence | undefined {
  const paths = new Map<Path, number>(run.map(({ path, thread }) => [path, thread]));
  const orders = new Map([...paths].map(([path, thread]) => [path, orderOf(path, rules, orderings[thread])]));
  const precedence = new Precedence(run.length);
  const consistent = run.every(({ path, does: a }, i) =>
    run.every(({ path: other, does: b }, j) => {
      const conflict = i < j && a.stores.length + b.stores.length > 0 && overlap(a, b);
      return !(conflict || (path === other && has(orders.get(path)![b.index], a.index))) || precedence.put(i, j);
    }),
  );
  return consistent ? precedence : undefined;
}

/** Whether a run with the same conflicts, and so the same final state, is allowed under these orderings. */
export function survives(reordered: Reordered, moves: readonly Move[], orderings: Orderings): boolean {
  return precedenceOf(reordered, moves.filter(isPerformed), orderings) !== undefined;
}

/** The same run, in which an access overtakes another only where the conflicts leave no choice. */
export function tidied(reordered: Reordered, moves: readonly Move[]): Move[] {
  const run = moves.filter(isPerformed);
  const precedence = precedenceOf(reordered, run, reordered.orderings)!;
  const pairs = run.flatMap((a, i) =>
    run.flatMap((b, j) =>
      a.path === b.path && a.does.index < b.does.index ? [{ i, j, gap: b.does.index - a.does.index }] : [],
    ),
  );
  for (const { i, j } of pairs.sort((a, b) => a.gap - b.gap)) precedence.put(i, j);
  return [...precedence.sequence().map((i) => run[i]), ...moves.filter(({ does }) => does === "close")];
}
