import { assign, FALSE, globalRef } from "../../src/model/build.js";
import type { Model, Transition } from "../../src/model/model.js";
import { assignedGlobals } from "../../src/model/rendezvous.js";
import { slotsOf } from "../../src/model/slots.js";

/**
 * It is an error for both sides of a rendezvous to assign one global, but buffered writes no longer assign it. The
 * function returned adds `x = x` to the translation of a transition whose partner may assign x too.
 */
export function conflictKeeper(
  model: Model,
): (process: string, source: Transition, translated: Transition) => Transition {
  const slots = slotsOf(model);
  const writers = new Map<string, Set<string>>();
  for (const { name: process, transitions } of model.processes) {
    for (const transition of transitions) {
      const { sync } = transition;
      if (!sync || slots.channel(sync.channel).channel.capacity > 0) continue;
      for (const name of assignedGlobals(transition)) {
        const key = `${sync.kind} ${sync.channel} ${name}`;
        writers.set(key, (writers.get(key) ?? new Set<string>()).add(process));
      }
    }
  }
  return (process, source, translated) => {
    const { sync } = source;
    if (!sync) return translated;
    const partner = `${sync.kind === "send" ? "receive" : "send"} ${sync.channel}`;
    const kept = assignedGlobals(translated);
    const lost = [...new Set(assignedGlobals(source))].filter(
      (name) => !kept.includes(name) && [...(writers.get(`${partner} ${name}`) ?? [])].some((p) => p !== process),
    );
    const marks = lost.map((name) => globalRef(name, slots.variable({ name }).variable.array ? FALSE : undefined));
    return { ...translated, effect: [...translated.effect, ...marks.map((mark) => assign(mark, mark))] };
  };
}
