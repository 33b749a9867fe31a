/** Retells a run of the model with buffers in the terms of the model that the user wrote. */
import type { Model, TransitionOrigin, UserOrigin } from "../../src/model/model.js";
import { userTransitions } from "../../src/model/placement.js";
import type { State } from "../../src/model/slots.js";
import { locate, type Position, textAt } from "../../src/model/source.js";
import type { Action, Event, Place, Store, Story } from "../../src/results/story.js";
import { Fault, Interpreter, type Move, type Step } from "../../src/semantics/interpreter.js";
import type { Cause, Counterexample } from "../../src/semantics/trace.js";
import type { Buffered } from "./insert.js";
import { bindings, changes, projection } from "./source-state.js";
import { Witness } from "./witness.js";

/** The trace's states must begin with the slots of `buffered.model`'s system before any digitising, and its moves must keep their origins. */
export function narrate(buffered: Buffered, { cause, trace }: Counterexample): Story {
  const narrator = new Narrator(buffered);
  const states = trace.states.map(projection(buffered.digitised?.from ?? buffered.model, buffered.source));
  const tell = (from: number, to?: number): Event[] =>
    trace.steps
      .slice(from, to)
      .map((step, i) => narrator.event(from + i + 1, step, states[from + i], states[from + i + 1]));
  const loop = trace.loop ?? trace.steps.length;
  const prefix = tell(0, loop);
  const entering = narrator.pending();
  const cycle = tell(loop);
  linkRounds(entering, narrator.pending());
  // The user's own transition says better than its translation what went wrong.
  const { message, position } = describe(narrator.fault ? { kind: "error", fault: narrator.fault } : cause);
  return {
    kind: cause.kind === "prefix" || cause.kind === "cycle" ? "ltl" : cause.kind,
    message,
    place: placeOf(position),
    initial: bindings(buffered.source, states[0]),
    prefix,
    cycle,
  };
}

class Narrator {
  fault?: Fault;
  private time = 0;
  private readonly source: Model;
  private readonly witness: Witness;
  private readonly interpreter: Interpreter;
  private readonly moves = new Map<TransitionOrigin, Move>();

  constructor(buffered: Buffered) {
    this.source = buffered.source;
    this.witness = new Witness(buffered);
    this.interpreter = new Interpreter(this.source, this.witness);
    for (const process of this.source.processes) {
      for (const transition of process.transitions) this.moves.set(transition.origin, { process, transition });
    }
  }

  pending(): Store[] {
    return this.witness.queues.flat();
  }

  /** A step that fails has no state after it. */
  event(number: number, step: Step, before: State, after?: State): Event {
    const origins = step.moves.map(({ transition }) => transition.origin);
    const changed = changes(this.source, before, after ?? before);
    const pending = this.pending();
    const { delay } = step;
    if (delay) return { kind: "delay", number, delay, time: (this.time += delay), changes: changed, pending };
    const moves = origins.flatMap((origin) => this.moves.get(origin) ?? []);
    if (moves.length === 0) {
      if (origins[0]?.kind !== "flush") return { kind: "stutter", number, changes: changed, pending };
      const store = this.witness.queues[origins[0].queue].shift()!;
      return { kind: "flush", number, process: store.process, store, changes: changed, pending: this.pending() };
    }
    this.witness.begin(number, moves);
    const outcome = this.interpreter.fire(before, { moves });
    const [action, partner] = moves.map(actionOf);
    const event = { kind: "step", number, ...action, partner, ...this.witness.seen, changes: changed } as const;
    if (!(outcome instanceof Fault)) return { ...event, pending: after ? this.pending() : pending };
    this.fault = outcome;
    return { ...event, writes: [], lost: [], pending, error: outcome.message };
  }
}

/**
 * The buffers are alike at both ends of the cycle, so the store in each cell at its end takes the part, in the next
 * round, of the one that entered in that cell. A store may take several rounds to get through a long queue.
 */
function linkRounds(entering: readonly Store[], leaving: readonly Store[]): void {
  entering.forEach((store, cell) => {
    let heir = leaving[cell];
    for (let round = 0; round < entering.length && entering.includes(heir); round++) {
      heir = leaving[entering.indexOf(heir)];
    }
    // The events share this object, so all of them learn of it.
    if (heir && !entering.includes(heir)) Object.assign(store, { reissuedBy: heir.event });
  });
}

/** Each part of a split step bears the states of the whole. */
function actionOf({ process: owner, transition: taken }: Move): Action {
  const { origin, position } = taken;
  const { process, transition, part } = origin as UserOrigin;
  // A model that `transform` returned has steps that are not the user's.
  const { from, to } = userTransitions(owner).get(transition) ?? taken;
  return { process, transition, ...(part !== undefined && { part }), from, to, place: placeOf(position) };
}

function describe(cause: Cause): { message: string; position?: Position } {
  const quoted = (message: string, position?: Position): ReturnType<typeof describe> => {
    return { message: position ? `${message}: ${textOf(position)}` : message, position };
  };
  switch (cause.kind) {
    case "invariant":
      return quoted("the invariant is violated", cause.invariant.position);
    case "assertion":
      return quoted(`an assertion of ${cause.process.name} is violated`, cause.assertion.position);
    case "deadlock":
      return { message: "the system deadlocks" };
    case "error":
      return { message: `run-time error: ${cause.fault.message}`, position: cause.fault.position };
    case "prefix":
      return { message: "this run violates the property, however it goes on" };
    case "ctl":
      return {
        message: cause.whole
          ? "this run violates the property"
          : "this run leads to the violation, which lies in all the runs from there",
      };
    case "cycle":
      return { message: "an infinite run violates the property" };
  }
}

export function placeOf(position?: Position): Place | undefined {
  if (!position) return undefined;
  const { file, line, column } = locate(position);
  return { file, line, column, text: textOf(position) };
}

/** On one line, without comments. */
function textOf(position: Position): string {
  return textAt(position)
    .replace(/(?:\/\/.*|\/\*[^]*?\*\/|\s)+/g, " ")
    .trim();
}
