import { all, any, binary, inState, literal, not, TRUE } from "./build.js";
import type { Expr } from "./expression.js";
import { succeeds } from "./failure.js";
import type { Model, Process, Sync, Transition } from "./model.js";
import { slotsOf } from "./slots.js";

export function someCommitted({ processes }: Pick<Model, "processes">): Expr {
  return any(processes.flatMap(({ name, committed }) => committed.map((state) => inState(name, state))));
}

/** Where a guard lets its transition go. One that fails does, to the error state. The result itself never fails. */
export function guardPasses(model: Model, { guard = TRUE }: Transition): Expr {
  return any([not(succeeds(guard, slotsOf(model))), guard]);
}

/** Where the control state, the guard and commitment allow a transition of the system. Its channel may still not. */
export function readiness(model: Model): (process: Process, transition: Transition) => Expr {
  const nobodyCommitted = not(someCommitted(model));
  return ({ name, committed }, transition) =>
    all([
      inState(name, transition.from),
      guardPasses(model, transition),
      committed.includes(transition.from) ? TRUE : nobodyCommitted,
    ]);
}

/** Where a buffered channel has room for a send, or a message for a receive. */
export function bufferAllows(model: Model, { kind, channel }: Sync): Expr {
  const { capacity } = slotsOf(model).channel(channel).channel;
  return binary({ kind: "length", channel }, "!=", literal(kind === "send" ? capacity : 0));
}

export function isRendezvous(model: Model, { channel }: Sync): boolean {
  return slotsOf(model).channel(channel).channel.capacity === 0;
}

const LONGEST_CHAIN = 16;

/** As `any`. A process can have thousands of transitions, and a chain of them all would be too deep to walk. */
export function balancedAny(conditions: readonly Expr[]): Expr {
  if (conditions.length <= LONGEST_CHAIN) return any(conditions);
  const half = conditions.length >> 1;
  return any([balancedAny(conditions.slice(0, half)), balancedAny(conditions.slice(half))]);
}
