import { possibleSteps, sendsOn } from "../analysis/steps.js";
import { all, TRUE } from "../model/build.js";
import type { Expr } from "../model/expression.js";
import type { Model } from "../model/model.js";
import { bufferAllows, isRendezvous, readiness } from "../model/readiness.js";
import type { Move } from "../semantics/interpreter.js";

/** One move, or a sender's and a receiver's, with the condition that the step is enabled. */
export interface SystemStep {
  readonly moves: readonly Move[];
  readonly enabled: Expr;
}

/** Neither Promela nor PINS has a rendezvous with guards and two effects, so each pair of partners becomes a step. */
export function systemSteps(model: Model): SystemStep[] {
  const ready = readiness(model);
  return possibleSteps(model).map(({ moves }) => {
    const { sync } = moves[0].transition;
    const channel = sync && !isRendezvous(model, sync) ? bufferAllows(model, sync) : TRUE;
    return { moves, enabled: all([...moves.map(({ process, transition }) => ready(process, transition)), channel]) };
  });
}

/** The sends that a property process can receive from a channel. */
export function loneSends(model: Model, channel: string): SystemStep[] {
  const ready = readiness(model);
  return sendsOn(model, channel).map((move) => ({ moves: [move], enabled: ready(move.process, move.transition) }));
}
