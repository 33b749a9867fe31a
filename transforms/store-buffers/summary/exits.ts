/** The flushes of a summary, and what a fair run owes to it. */
import { all, any, FALSE, not, TRUE } from "../../../src/model/build.js";
import type { Expr } from "../../../src/model/expression.js";
import type { Assignment } from "../../../src/model/model.js";
import type { QueueLayout } from "../buffer.js";
import type { Store, SummaryQueue } from "./queue.js";

/** Where some of a queue's stores go when they are the oldest. */
export interface Exit {
  takes(store: Store): Expr;
  readonly waits?: Expr;
  readonly effect: readonly Assignment[];
}

/**
 * In a summary a repeated store can land for ever, so that it is not enough to ask for flushes. Every fair run of the
 * real queue also does these two things infinitely often. For each exit: it has no store pending, or one leaves. And
 * the queue is empty, or the store whose last copy is the oldest leaves for good or is issued again.
 */
export function exitsOf(
  name: string,
  queue: SummaryQueue,
  exits: readonly Exit[],
): Pick<QueueLayout, "name" | "capacity" | "flushes" | "duties"> {
  const { slots, renewed = FALSE } = queue.cells;
  const oldest = { place: slots[0].place && queue.oldest("place") };
  const pops = queue.pops();
  const flushes = exits.flatMap(({ takes, waits = TRUE, effect }, i) =>
    pops.map(({ guard, effect: pop, repeats }) => ({
      guard: all([guard, takes(oldest), waits]),
      effect: [...effect, ...pop],
      summary: { repeats, duties: repeats ? [i] : [i, exits.length] },
    })),
  );
  const duties = [
    ...exits.map(({ takes }, i) => ({
      name: exits.length > 1 ? `queue ${name} flushes its kind ${i + 1} of store` : `queue ${name} flushes`,
      states: exits.length > 1 ? not(any(slots.map(takes))) : queue.empty,
    })),
    { name: `queue ${name} moves on`, states: any([queue.empty, renewed]) },
  ];
  return { name, capacity: slots.length, flushes, duties };
}
