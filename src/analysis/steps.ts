// The steps that some state might enable, by the model's text alone.

import type { Model } from "../model/model.js";
import { isRendezvous } from "../model/readiness.js";
import { type Move, movesOf, type Step } from "../semantics/interpreter.js";
import { groupBy } from "./groups.js";

/** Each move alone, or a send of a rendezvous with each of its partners, in the order of the moves. */
export function possibleSteps(model: Model, moves: readonly Move[] = model.processes.flatMap(movesOf)): Step[] {
  const receives = moves.filter(({ transition }) => transition.sync?.kind === "receive");
  const receivers = groupBy(receives, ({ transition }) => transition.sync!.channel);
  return moves.flatMap((move): Step[] => {
    const { sync } = move.transition;
    if (!sync || !isRendezvous(model, sync)) return [{ moves: [move] }];
    const partners = sync.kind === "send" ? (receivers.get(sync.channel) ?? []) : [];
    return partners.filter(({ process }) => process !== move.process).map((partner) => ({ moves: [move, partner] }));
  });
}

/** What a property process can receive from the channel. */
export function sendsOn({ processes }: Model, channel: string): Move[] {
  return processes
    .flatMap(movesOf)
    .filter(({ transition: { sync } }) => sync?.kind === "send" && sync.channel === channel);
}
