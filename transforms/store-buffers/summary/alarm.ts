import { Interpreter } from "../../../src/semantics/interpreter.js";
import type { Trace } from "../../../src/semantics/trace.js";
import type { Buffered, Queue } from "../insert.js";
import { slotsNeeded } from "./demand.js";

/** What a violation of a summary is good for. It may be no real one, so it is never shown. */
export interface Alarm {
  readonly outOfSlots?: boolean;
  /** No summary with fewer slots is worth trying. */
  readonly slots?: number;
  /** How long the queues would have to be for such a run. */
  readonly depth?: number;
}

export function alarmOf(buffered: Buffered, trace: Trace): Alarm {
  const { model, queues, overflowed } = buffered;
  if (overflowed && new Interpreter(model).evaluate(overflowed, trace.states.at(-1)!)) {
    const owners = trace.steps.at(-1)!.moves.map(({ process }) => process.name);
    return { outOfSlots: true, slots: slotsNeeded(buffered, owners) };
  }
  return { depth: queues.reduce((most, queue, number) => Math.max(most, longest(queue, number, trace)), 0) };
}

/** Each flush that leaves more copies was one more entry, at some time since the queue was last empty. */
function longest({ pending }: Queue, number: number, { states, steps }: Trace): number {
  let [most, copies] = [0, 0];
  for (let i = states.length - 1; i >= 0; i--) {
    const origin = steps.at(i)?.moves.at(0)?.transition.origin;
    const repeats = origin?.kind === "flush" && origin.queue === number && !!origin.summary?.repeats;
    const { length } = pending(states[i]);
    copies = length === 0 ? 0 : copies + Number(repeats);
    most = Math.max(most, length + copies);
  }
  return most;
}
