// What one frame can do. Under every schedule a frame is a run of the model, and no violation is out of reach.

import { type Keep, refuseUnsound } from "../analysis/order/keep.js";
import { possibleSteps } from "../analysis/steps.js";
import type { Model, Process } from "../model/model.js";
import { outgoing } from "../model/traverse.js";
import { type Move, movesOf } from "../semantics/interpreter.js";
import { DEFAULT_SAFE_STEPS, DEFAULT_SCHEDULE, type ScheduleOptions } from "./options.js";
import { safeStates } from "./safe-states.js";

/** A step of the system: one move, a rendezvous, or no move where a deadlock stutters. */
export interface Candidate {
  readonly moves: readonly Move[];
  /** For a send whose partner is the property process. */
  readonly overheard?: string;
}

/** It takes one step at most: `any` enabled one, the same or none if it is `optional`, or the `sole` enabled one. */
export interface Stage {
  readonly takes: "any" | "optional" | "sole";
  readonly candidates: readonly Candidate[];
}

/** The stages of one frame. Twophase puts steps off, so it needs to know what to keep. */
export function stagesOf(model: Model, keep: Keep, options: ScheduleOptions): Stage[] {
  const { schedule = DEFAULT_SCHEDULE, safeSteps = DEFAULT_SAFE_STEPS } = options;
  const candidates = [...systemSteps(model), ...productSteps(model)];
  if (schedule === "serial") return candidates.map((one) => ({ takes: "optional", candidates: [one] }));
  const full: Stage = { takes: "any", candidates };
  if (schedule === "interleaving") return [full];
  refuseUnsound("twophase", model, keep);
  const safe = safeStates(model, keep.observed);
  return [...model.processes.flatMap((process) => firstPhase(process, safe.get(process)!, safeSteps)), full];
}

/** Process by process, each along its control flow, so that a serial frame can take it far. */
export function systemSteps(model: Model): Candidate[] {
  return possibleSteps(model, model.processes.flatMap(alongControlFlow));
}

/** What the system does only beside a property process. */
function productSteps({ processes, property }: Model): Candidate[] {
  if (!property) return [];
  const heard = new Set(property.transitions.map(({ sync }) => sync?.channel));
  const sends = processes.flatMap(movesOf).flatMap((move) => {
    const { sync } = move.transition;
    return sync?.kind === "send" && heard.has(sync.channel) ? [{ moves: [move], overheard: sync.channel }] : [];
  });
  return [...sends, { moves: [] }];
}

/** The reachable states in reverse postorder, and in each the loops before the ways out. */
function alongControlFlow(process: Process): Move[] {
  const leaving = outgoing(process);
  const finished: string[] = [];
  const seen = new Set([process.initial]);
  const path = [process.initial];
  while (path.length > 0) {
    const next = leaving.get(path.at(-1)!)!.findLast(({ to }) => !seen.has(to))?.to;
    if (next === undefined) finished.push(path.pop()!);
    else {
      seen.add(next);
      path.push(next);
    }
  }
  return finished
    .reverse()
    .flatMap((state) => leaving.get(state)!.toSorted((a, b) => Number(b.to === state) - Number(a.to === state)))
    .map((transition) => ({ process, transition }));
}

/** Vander Meulen and Pecheur's phase 1. A stage lists only the steps that so many safe steps can lead up to. */
function firstPhase(process: Process, safe: ReadonlySet<string>, length: number): Stage[] {
  const stages: Stage[] = [];
  for (let sources = safe; stages.length < length;) {
    const moves = movesOf(process).filter(({ transition: { from } }) => safe.has(from) && sources.has(from));
    if (moves.length === 0) break;
    stages.push({ takes: "sole", candidates: moves.map((move) => ({ moves: [move] })) });
    sources = new Set(moves.map(({ transition }) => transition.to));
  }
  return stages;
}
