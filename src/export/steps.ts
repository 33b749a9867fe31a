import { all, TRUE } from "../model/build.js";
import type { Expr } from "../model/expression.js";
import type { Model } from "../model/model.js";
import { bufferAllows, isRendezvous, readiness } from "../model/readiness.js";
import { type Move, movesOf } from "../semantics/interpreter.js";

/** One move, or a sender's and a receiver's, with the condition that the step is enabled. */
export interface SystemStep {
  readonly moves: readonly Move[];
  readonly enabled: Expr;
}

/** Neither Promela nor PINS has a rendezvous with guards and two effects, so each pair of partners becomes a step. */
export function systemSteps(model: Model): SystemStep[] {
  const ready = readiness(model);
  const moves = model.processes.flatMap(movesOf);
  const receivers = new Map(model.channels.map(({ name }): [string, Move[]] => [name, []]));
  for (const move of moves) {
    const { sync } = move.transition;
    if (sync?.kind === "receive") receivers.get(sync.channel)!.push(move);
  }
  return moves.flatMap((move) => {
    const { sync } = move.transition;
    const own = ready(move.process, move.transition);
    if (!sync || !isRendezvous(model, sync)) {
      return [{ moves: [move], enabled: all([own, sync ? bufferAllows(model, sync) : TRUE]) }];
    }
    const partners = sync.kind === "send" ? receivers.get(sync.channel)! : [];
    return partners
      .filter(({ process }) => process !== move.process)
      .map((partner) => ({ moves: [move, partner], enabled: all([own, ready(partner.process, partner.transition)]) }));
  });
}

/** The sends that a property process can receive from a channel. */
export function loneSends(model: Model, channel: string): SystemStep[] {
  const ready = readiness(model);
  return model.processes
    .flatMap(movesOf)
    .filter(({ transition: { sync } }) => sync?.kind === "send" && sync.channel === channel)
    .map((move) => ({ moves: [move], enabled: ready(move.process, move.transition) }));
}
