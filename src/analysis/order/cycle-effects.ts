import { TYPE_RANGE } from "../../model/arithmetic.js";
import type { Assignment, Model, Transition } from "../../model/model.js";
import { slotName, slotsOf } from "../../model/slots.js";
import { conjuncts } from "../../model/traverse.js";
import type { Action } from "../abstract-step.js";
import { type Footprint, writtenSlots } from "../footprint.js";
import { includes } from "../interval.js";
import { rangesOf } from "../ranges.js";
import { isSame } from "../specialise.js";

/** A step always raises a counter, always lowers it, or does something that is not known. */
export type Effect = "+" | "-" | "*";

/** By the name of the counter: a variable, the length of a channel, or the number of a process's pending stores. */
export type Effects = ReadonlyMap<string, Effect>;

/** Which transitions fill and empty the queues that the flushes serve. */
export interface Queueing {
  /** Whether the transition adds an entry to a queue. */
  pushes(footprint: Footprint): boolean;
  /** Whether the transition may leave no more entries than it found, or fewer, in spite of its writes. */
  discards(footprint: Footprint): boolean;
}

/** What a transition does to the counters when it is part of an ample set. There, a store always finds room. */
export function cycleEffects(model: Model, stores: Queueing, footprint: Footprint): Effects {
  const { process, transition, transfer, effect, rendezvous } = footprint;
  const { sync, origin } = transition;
  const effects = new Map<string, Effect>();
  const note = (counter: string, change: Effect): void =>
    void effects.set(counter, (effects.get(counter) ?? change) === change ? change : "*");
  const store = (action: Action, change: Effect): void => {
    for (const index of writtenSlots(action)) {
      const slot = slotsOf(model).all[index];
      if (slot.kind === "variable" && !slot.variable.origin) note(slotName(slot), change);
    }
  };
  for (const action of transfer) store(action, "*");
  effect.forEach((action, i) => {
    const step = transition.effect[i];
    store(action, jump(transition, step, action) ?? direction(model, step, action));
  });
  if (sync && !rendezvous) note(`length of ${sync.channel}`, sync.kind === "send" ? "+" : "-");
  if (origin.kind === "flush") note(`stores of ${origin.process}`, lowersQueue(footprint) ? "-" : "*");
  if (stores.pushes(footprint)) note(`stores of ${process.name}`, "+");
  if (stores.discards(footprint)) note(`stores of ${process.name}`, "*");
  return effects;
}

/** Whether it is a flush that leaves fewer entries. In a summary, one that leaves more copies does not. */
export function lowersQueue({ transition: { origin } }: Footprint): boolean {
  return origin.kind === "flush" && !origin.summary?.repeats;
}

/** Recognises `x = d` under a guard that says `x == c`. */
function jump({ guard }: Transition, { target }: Assignment, { value: stored }: Action): Effect | undefined {
  if (target.index || target.process === undefined) return undefined;
  for (const part of conjuncts(guard)) {
    if (part.kind !== "binary" || part.operator !== "==" || part.right.kind !== "literal") continue;
    if (!isSame(part.left, target)) continue;
    if (stored.min > part.right.value) return "+";
    if (stored.max < part.right.value) return "-";
  }
  return undefined;
}

/** Recognises `x = x + c` and `x = x - c` where they cannot wrap. */
function direction(model: Model, { target, value }: Assignment, { writes, value: stored }: Action): Effect {
  if (value.kind !== "binary" || (value.operator !== "+" && value.operator !== "-")) return "*";
  if (model.overflow === "wrap" && includes(stored, TYPE_RANGE[slotsOf(model).variable(target).variable.type]))
    return "*";
  const swapped = value.operator === "+" && value.left.kind !== "variable";
  const [counter, amount] = swapped ? [value.right, value.left] : [value.left, value.right];
  if (counter.kind !== "variable" || !writes || writes.min !== writes.max) return "*";
  const { variable, slot } = slotsOf(model).variable(counter);
  const element = counter.index ? rangesOf(model).evaluate(counter.index) : undefined;
  if (variable.constant || element?.reads.length || slot + (element?.value.min ?? 0) !== writes.min) return "*";
  const step = rangesOf(model).evaluate(amount);
  if (step.reads.length > 0 || step.value.min === 0) return "*";
  return step.value.min > 0 === (value.operator === "+") ? "+" : "-";
}
