/** A summary with many slots is dear to prepare. One walk of the real queues often shows that it would be in vain. */
import { Fault, Interpreter, type Step } from "../../../src/semantics/interpreter.js";
import type { Entry } from "../buffer.js";
import { type Buffered, insertBuffers } from "../insert.js";

const WALK = { depth: 48, steps: 200 };

/** How many slots the summaries of these processes need at least. They run ahead, and flush only when all must wait. */
export function slotsNeeded({ source, options }: Buffered, owners: readonly string[]): number {
  const real = { ...options, summary: undefined, encoding: undefined, depth: WALK.depth };
  const { model, queues } = insertBuffers(source, real);
  const watched = queues.filter(({ owner }) => owners.includes(owner));
  const interpreter = new Interpreter(model);
  const urgency = ({ moves }: Step): number =>
    moves[0].transition.origin.kind === "flush"
      ? 0
      : moves.some(({ process }) => owners.includes(process.name))
        ? 2
        : 1;
  let [state, most] = [interpreter.initial, 0];
  for (let i = 0; i < WALK.steps; i++) {
    const steps = interpreter.systemSteps(state);
    const highest = Math.max(...steps.map(urgency));
    const urgent = steps.filter((step) => urgency(step) === highest);
    const next = urgent.length > 0 ? interpreter.fire(state, urgent[i % urgent.length]) : undefined;
    if (!next || next instanceof Fault) break;
    state = next;
    most = Math.max(most, ...watched.map(({ pending }) => changes(pending(next))));
  }
  return most;
}

/** The different stores that are sure to change their location, so that no reduction leaves them out. */
function changes(entries: readonly Entry[]): number {
  const newest = new Map<string, number>();
  const stores = new Set<string>();
  for (const { variable, element, value } of entries) {
    const location = `${variable} ${element}`;
    if ((newest.get(location) ?? value) !== value) stores.add(`${location} ${value}`);
    newest.set(location, value);
  }
  return stores.size;
}
