import type { Model, Transition } from "../../src/model/model.js";
import { isRendezvous } from "../../src/model/readiness.js";
import { expressions, isGlobal, subexpressions, targets } from "../../src/model/traverse.js";

/**
 * With buffers, a model can normally do all that it does under SC, by flushing after every step. This says whether there
 * may be no moment for that flush: a sender reads what its receiver writes in the same step, or overwrites it, perhaps
 * atomically; or a process is committed while another writes, which takes a rendezvous or two committed initial states.
 */
export function mayHideRuns(model: Model): boolean {
  const { processes } = model;
  if (processes.filter(({ committed, initial }) => committed.includes(initial)).length > 1) return true;
  const meets = ({ sync }: Transition): boolean => !!sync && isRendezvous(model, sync);
  if (processes.some(({ committed, transitions }) => transitions.some((t) => meets(t) && committed.includes(t.to))))
    return true;
  const sides = (kind: string): Transition[] =>
    processes.flatMap(({ transitions }) => transitions.filter((t) => meets(t) && t.sync!.kind === kind));
  const globals = ({ sync }: Transition, exprs: ReturnType<typeof expressions>): string[] =>
    exprs.filter(isGlobal).map(({ name }) => `${sync!.channel} ${name}`);
  const written = new Set(sides("receive").flatMap((receiver) => globals(receiver, targets(receiver))));
  return sides("send").some((sender) => {
    const read = expressions({ ...sender, guard: undefined }).flatMap((expr) => subexpressions(expr));
    return globals(sender, [...read, ...targets(sender)]).some((key) => written.has(key));
  });
}
