import { all, any, binary, FALSE, inState, literal, not, TRUE } from "../../src/model/build.js";
import type { Expr } from "../../src/model/expression.js";
import { succeeds } from "../../src/model/failure.js";
import type { Model, Process, Sync, Transition } from "../../src/model/model.js";
import { slotsOf } from "../../src/model/slots.js";

/** Some transitions of a process that need the same of a channel, or need no channel. */
interface Offer {
  readonly sync?: Sync;
  /** True where the state, the guard and commitment allow one of them. */
  readonly stands: Expr;
}

export function someCommitted({ processes }: Model): Expr {
  return any(processes.flatMap(({ name, committed }) => committed.map((state) => inState(name, state))));
}

/** For each process, a condition that is true exactly where it takes part in an enabled step, and that never fails. */
export function enabledness(model: Model): (process: Process) => Expr {
  const slots = slotsOf(model);
  const nobodyCommitted = not(someCommitted(model));

  function allows(process: Process, { from, guard = TRUE }: Transition): Expr {
    const free = process.committed.includes(from) ? TRUE : nobodyCommitted;
    // A guard that fails lets its transition go, to the error state.
    return all([inState(process.name, from), any([not(succeeds(guard, slots)), guard]), free]);
  }

  function offersOf(process: Process): Map<string, Offer> {
    const groups = new Map<string, Transition[]>();
    for (const transition of process.transitions) {
      const key = transition.sync ? `${transition.sync.kind} ${transition.sync.channel}` : "";
      if (!groups.has(key)) groups.set(key, []);
      groups.get(key)!.push(transition);
    }
    const offer = (group: Transition[]): Offer => ({
      sync: group[0].sync,
      stands: balancedAny(group.map((transition) => allows(process, transition))),
    });
    return new Map(Array.from(groups, ([key, group]) => [key, offer(group)]));
  }

  const offers = new Map(model.processes.map((process) => [process, offersOf(process)]));

  function channelAllows(process: Process, { kind, channel }: Sync): Expr {
    const { capacity } = slots.channel(channel).channel;
    if (capacity > 0) return binary({ kind: "length", channel }, "!=", literal(kind === "send" ? capacity : 0));
    const wanted = `${kind === "send" ? "receive" : "send"} ${channel}`;
    const others = model.processes.filter((other) => other !== process);
    return any(others.map((other) => offers.get(other)!.get(wanted)?.stands ?? FALSE));
  }

  return (process) =>
    balancedAny(
      Array.from(offers.get(process)!.values(), ({ sync, stands }) =>
        all([stands, sync ? channelAllows(process, sync) : TRUE]),
      ),
    );
}

const LONGEST_CHAIN = 16;

/** A process can have thousands of transitions, and a chain of them all would be too deep to walk. */
function balancedAny(conditions: readonly Expr[]): Expr {
  if (conditions.length <= LONGEST_CHAIN) return any(conditions);
  const half = conditions.length >> 1;
  return any([balancedAny(conditions.slice(0, half)), balancedAny(conditions.slice(half))]);
}
