// A reduced model forgets data, so its traces are run again, step for step, on the model before reduction.

import type { Model } from "../model/model.js";
import type { State } from "../model/slots.js";
import { Fault, Interpreter, type Step } from "./interpreter.js";
import { sameState } from "./replay.js";
import type { Trace } from "./trace.js";

/** Dead values repeat by the second round. Data that was sliced away may never, and the cycle is then shown once. */
const MOST_ROUNDS = 4;

/** The same run in `model`, which has no property process. */
export function lift(model: Model, { steps, loop }: Trace): Trace {
  const interpreter = new Interpreter(model);
  const states: State[] = [interpreter.initial];
  const taken: Step[] = [];
  const follow = (part: readonly Step[]): void => {
    for (const original of part) {
      const step = counterpart(interpreter, states.at(-1)!, original);
      const next = interpreter.fire(states.at(-1)!, step);
      taken.push(step);
      if (!(next instanceof Fault)) states.push(next);
    }
  };

  follow(steps.slice(0, loop));
  if (loop === undefined) return { states, steps: taken };
  const starts: number[] = [];
  while (starts.length < MOST_ROUNDS) {
    starts.push(taken.length);
    follow(steps.slice(loop));
    const repeated = starts.find((start) => sameState(states[start], states.at(-1)!));
    if (repeated !== undefined) return { states, steps: taken, loop: repeated };
  }
  return { states: states.slice(0, steps.length + 1), steps: taken.slice(0, steps.length), loop };
}

function counterpart(interpreter: Interpreter, state: State, wanted: Step): Step {
  const { property } = wanted;
  const enabled = property?.transition.sync
    ? interpreter.loneSends(property.transition.sync.channel, state)
    : interpreter.systemSteps(state);
  const step = (enabled.length > 0 ? enabled : [{ moves: [] }]).find((other) => sameStep(other, wanted));
  if (!step) throw new Error("A step of the reduced model is no step of the full one.");
  return step;
}

/** Whether two steps, of one model or of two, have the same origins. */
export function sameStep({ moves }: Step, other: Step): boolean {
  const alike = moves.length === other.moves.length;
  return alike && moves.every(({ transition }, i) => transition.origin === other.moves[i].transition.origin);
}
