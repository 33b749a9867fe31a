// What a repair may do to a test whose threads reorder their accesses.

import { groupBy } from "../../src/analysis/groups.js";
import type { Remedy } from "../../src/litmus/architecture.js";
import type { Ordering } from "../../src/litmus/paths/access.js";
import type { Program } from "../../src/litmus/paths/program.js";
import { type Edit, styled } from "../../src/litmus/rewrite.js";
import type { LitmusTest } from "../../src/litmus/test.js";
import { textAt } from "../../src/model/source.js";
import type { Orderings } from "./reorder.js";

export interface Offer {
  readonly thread: number;
  /** The index of the instruction. */
  readonly at: number;
  readonly remedy: Remedy;
  readonly underrated?: boolean;
}

/**
 * A barrier orders no less if it moves down to the next access or the next branch that can go two ways, so it is offered
 * only before those, and only where an access may have come first.
 */
export function offersFor({ test, paths }: Program, remedies: readonly Remedy[]): Offer[] {
  return test.threads.flatMap((code, thread) => {
    const accessing = new Set(paths[thread].flatMap(({ accesses }) => accesses.map(({ instruction }) => instruction)));
    const between = new Set(
      paths[thread].flatMap(({ visits, accesses }) =>
        visits.filter(({ next }) => next > 0 && next < accesses.length).map(({ instruction }) => instruction),
      ),
    );
    // Among equals, the search takes the first, and a barrier before an access is the easier to read.
    const accessesFirst = [...code.entries()].sort(([a], [b]) => Number(accessing.has(b)) - Number(accessing.has(a)));
    return accessesFirst.flatMap(([at, instruction]) =>
      remedies.flatMap((remedy): Offer[] => {
        const { target = at + 1, position } = instruction;
        if (!remedy.strengthen)
          return between.has(at) && (accessing.has(at) || target !== at + 1) ? [{ thread, at, remedy }] : [];
        const change = accessing.has(at) && remedy.strengthen(instruction, textAt(position), test, thread);
        return change ? [{ thread, at, remedy, underrated: change.underrated }] : [];
      }),
    );
  });
}

export function withOffers(orderings: Orderings, taken: readonly Offer[]): Orderings {
  const changed = orderings.map((own) => [...own]);
  for (const { thread, at, remedy } of taken) changed[thread][at] = both(changed[thread][at], remedy.ordering);
  return changed;
}

function both(a: Ordering, b: Ordering): Ordering {
  return {
    barriers: [...(a.barriers ?? []), ...(b.barriers ?? [])],
    acquire: a.acquire === "strong" ? a.acquire : (b.acquire ?? a.acquire),
    release: a.release || b.release,
    streaming: a.streaming,
  };
}

/** One for each instruction. */
export function editsFor(test: LitmusTest, taken: readonly Offer[]): Edit[] {
  return [...groupBy(taken, ({ thread, at }) => test.threads[thread][at])].map(([instruction, offers]) => {
    const [{ thread }] = offers;
    const before: string[] = [];
    let instead: string | undefined;
    for (const { remedy } of offers) {
      const change = remedy.strengthen
        ? remedy.strengthen(instruction, instead ?? textAt(instruction.position), test, thread)
        : { before: [styled(instruction, remedy.title)] };
      before.push(...(change?.before ?? []));
      instead = change?.instead ?? instead;
    }
    return { thread, instruction, before, instead };
  });
}
