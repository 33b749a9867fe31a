import type { Transition } from "./model.js";

/** The globals that a transition's effect assigns. An array counts as one, and a `?` target does not count. */
export function assignedGlobals({ effect }: Transition): string[] {
  return effect.filter(({ target }) => target.process === undefined).map(({ target }) => target.name);
}

/** A global that both effects of a rendezvous assign, which makes that step a run-time error. */
export function conflictingGlobal(sender: Transition, receiver: Transition): string | undefined {
  const assigned = assignedGlobals(receiver);
  return assignedGlobals(sender).find((name) => assigned.includes(name));
}
