// Rebuilds a run from what another tool tells of it, which may be only the steps, or only parts of the states.

import type { Model } from "../../model/model.js";
import type { State } from "../../model/slots.js";
import { brokenClaim } from "../../semantics/claims.js";
import { Fault, Interpreter, type Step } from "../../semantics/interpreter.js";
import { sameState } from "../../semantics/replay.js";
import { type Finding, pathTo, type Query } from "../../semantics/trace.js";

/** Whether a step of ours, with the state after it, can be the one that the tool took. */
export type Clue = (step: Step, next: State) => boolean;

export interface Trail {
  readonly clues: readonly Clue[];
  /** The first clue of the cycle. */
  readonly loop?: number;
  /** All clues are the same, so a state need not be visited twice. */
  readonly unordered?: boolean;
}

interface Node {
  readonly state: State;
  readonly parent?: Node;
  /** On the cycle: where it began, and whether it has been through an accepting state. */
  readonly start?: State;
  readonly accepted?: boolean;
}

/** Whether the state breaks a claim, is a deadlock that the query forbids, or has a step that fails. */
export function isUnsafe(interpreter: Interpreter, { invariants, deadlock }: Query, state: State): boolean {
  const system = interpreter.systemSteps(state);
  if (brokenClaim(interpreter, invariants, state) || (deadlock && system.length === 0)) return true;
  const steps = interpreter.model.property ? [...system, ...interpreter.steps(state)] : system;
  return steps.some((step) => interpreter.fire(state, step) instanceof Fault);
}

/** A run that fits the clues, up to its first unsafe state or round an accepting cycle. There may be none. */
export function follow(model: Model, query: Query, trail: Trail): Finding | undefined {
  const { clues, loop } = trail;
  const interpreter = new Interpreter(model);
  const direct = walk(interpreter, query, trail);
  if (direct || loop === undefined) return direct;
  // Spin may mark the cycle halfway through a step. The property process is then in step only from the second round.
  return walk(interpreter, query, { clues: [...clues, ...clues.slice(loop)], loop: clues.length });
}

function walk(interpreter: Interpreter, query: Query, { clues, loop, unordered }: Trail): Finding | undefined {
  const { property } = interpreter.model;
  const seen = new Set<string>();
  let layer: Node[] = [{ state: interpreter.initial }];
  for (let i = 0; layer.length > 0; i++) {
    const unsafe = layer.find(({ state }) => isUnsafe(interpreter, query, state));
    if (unsafe) return { states: pathTo(unsafe) };
    if (i === clues.length) break;
    if (!unordered) seen.clear();
    layer = layer.flatMap((parent) => {
      const start = i === loop ? parent.state : parent.start;
      const accepted =
        start && (parent.accepted || property?.accepting.includes(interpreter.controlState(property, parent.state)));
      return interpreter.steps(parent.state).flatMap((step) => {
        const state = interpreter.fire(parent.state, step) as State;
        const key = clues[i](step, state) && [state, start, accepted].join(" ");
        return key && !seen.has(key) && seen.add(key) ? [{ state, parent, start, accepted }] : [];
      });
    });
  }
  const closed = layer.find(({ state, start, accepted }) => accepted && sameState(state, start!));
  return closed && { states: pathTo(closed), loop };
}
