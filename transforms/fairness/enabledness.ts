import { groupBy } from "../../src/analysis/groups.js";
import { all, any, FALSE, TRUE } from "../../src/model/build.js";
import type { Expr } from "../../src/model/expression.js";
import type { Model, Process, Sync, Transition } from "../../src/model/model.js";
import { balancedAny, bufferAllows, isRendezvous, readiness } from "../../src/model/readiness.js";

/** Some transitions of a process that need the same of a channel, or need no channel. */
interface Offer {
  readonly sync?: Sync;
  /** True where the state, the guard and commitment allow one of them. */
  readonly stands: Expr;
}

/** For each process, a condition that is true exactly where it takes part in an enabled step, and that never fails. */
export function enabledness(model: Model): (process: Process) => Expr {
  const ready = readiness(model);

  function offersOf(process: Process): Map<string, Offer> {
    const groups = groupBy(process.transitions, ({ sync }) => (sync ? `${sync.kind} ${sync.channel}` : ""));
    const offer = (group: Transition[]): Offer => ({
      sync: group[0].sync,
      stands: balancedAny(group.map((transition) => ready(process, transition))),
    });
    return new Map(Array.from(groups, ([key, group]) => [key, offer(group)]));
  }

  const offers = new Map(model.processes.map((process) => [process, offersOf(process)]));

  function channelAllows(process: Process, sync: Sync): Expr {
    if (!isRendezvous(model, sync)) return bufferAllows(model, sync);
    const wanted = `${sync.kind === "send" ? "receive" : "send"} ${sync.channel}`;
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
