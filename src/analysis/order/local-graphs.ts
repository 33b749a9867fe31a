// The local state graphs of Zheng and Zhang. An actor's state is the part of the system's that it can touch. Each
// step that is found changes the states of everybody who sees some of it, so together they cover all that is reachable.

import { all, inState, TRUE } from "../../model/build.js";
import type { Expr } from "../../model/expression.js";
import type { Model } from "../../model/model.js";
import { bufferAllows, guardPasses } from "../../model/readiness.js";
import type { Slots, State } from "../../model/slots.js";
import { Fault, Interpreter } from "../../semantics/interpreter.js";
import { type Footprint, footprintsOf } from "../footprint.js";
import { append, groupBy } from "../groups.js";
import type { Location } from "../location.js";
import { actorOf } from "./actor.js";

/** Slots, in order. A state stands for all that agree with it there. */
export type View = readonly number[];

export interface Actor {
  readonly view: View;
  readonly moves: readonly LocalMove[];
  readonly states: Map<string, State>;
  /** By the slots that they change or depend on. */
  readonly influences: Map<string, Influence>;
}

export interface LocalMove extends Footprint {
  readonly view: View;
  readonly ready: Expr;
  /** Where it was seen to be ready. */
  readonly sources: Map<string, State>;
}

/** Steps and an actor's states, both by their values in the view. */
interface Influence {
  readonly view: View;
  readonly outcomes: Map<string, Map<string, State>>;
  readonly states: Map<string, State[]>;
}

/** What handling a state costs besides its slots. */
const STATE_OVERHEAD = 50;

export const keyOf = (state: State, view: View): string => view.map((slot) => state[slot]).join();
export const common = (a: View, b: View): View => a.filter((slot) => b.includes(slot));
export const union = (...views: View[]): View => [...new Set(views.flat())].sort((a, b) => a - b);

export function overlay(state: State, other: State, view: View): State {
  const result = [...state];
  for (const slot of view) result[slot] = other[slot];
  return result;
}

export class LocalGraphs {
  readonly actors: readonly Actor[];
  readonly interpreter: Interpreter;
  /** Whether the graphs were finished within the budget. If not, they say nothing. */
  readonly complete: boolean;
  private readonly pending: (readonly [Actor, State])[] = [];
  private readonly moves: readonly LocalMove[];

  /** The budget counts the slots of the states that are built. */
  constructor(
    model: Model,
    private budget: number,
  ) {
    this.interpreter = new Interpreter(model);
    const { slots, initial } = this.interpreter;
    const possible = [...footprintsOf(model).values()].filter((footprint) => footprint.possible);
    this.moves = possible.map((footprint) => localMove(model, slots, footprint));
    this.actors = Array.from(
      groupBy(this.moves, ({ process, transition }) => actorOf(process, transition)).values(),
      (moves) => ({
        view: union(...moves.map(({ view }) => view)),
        moves,
        states: new Map(),
        influences: new Map(),
      }),
    );
    for (const actor of this.actors) this.reach(actor, initial);
    while (this.pending.length > 0 && this.afford()) this.visit(...this.pending.pop()!);
    this.complete = this.afford();
  }

  /** Pays for more states, and returns whether the budget still holds. */
  afford(states = 1): boolean {
    return (this.budget -= states * (STATE_OVERHEAD + this.interpreter.initial.length)) >= 0;
  }

  isReady({ ready }: LocalMove, state: State): boolean {
    return this.interpreter.evaluate(ready, state) !== 0;
  }

  private reach(actor: Actor, state: State): void {
    const key = keyOf(state, actor.view);
    if (!this.afford() || actor.states.has(key)) return;
    actor.states.set(key, state);
    this.pending.push([actor, state]);
    for (const { view, states } of actor.influences.values()) append(states, keyOf(state, view), state);
  }

  private visit(actor: Actor, state: State): void {
    for (const { view, outcomes } of actor.influences.values()) {
      for (const after of outcomes.get(keyOf(state, view))?.values() ?? [])
        this.reach(actor, overlay(state, after, view));
    }
    for (const move of actor.moves) {
      if (!this.isReady(move, state) || move.sources.has(keyOf(state, move.view))) continue;
      move.sources.set(keyOf(state, move.view), state);
      if (move.rendezvous) this.meet(move, state);
      else this.take([move], state);
    }
  }

  private meet(move: LocalMove, state: State): void {
    for (const partner of this.moves) {
      if (partner.process === move.process || !move.opposite.get(partner.process)?.includes(partner.transition))
        continue;
      const pair = move.transition.sync!.kind === "send" ? [move, partner] : [partner, move];
      const both = common(move.view, partner.view);
      for (const source of partner.sources.values()) {
        if (!this.afford()) return;
        if (keyOf(source, both) === keyOf(state, both)) this.take(pair, overlay(state, source, partner.view));
      }
    }
  }

  private take(moves: readonly LocalMove[], before: State): void {
    const after = this.interpreter.fire(before, { moves });
    if (after instanceof Fault) return;
    const touched = union(...moves.map(({ view }) => view));
    for (const actor of this.actors) {
      const view = common(touched, actor.view);
      const [from, to] = [keyOf(before, view), keyOf(after, view)];
      if (from === to) continue;
      const { outcomes, states } = this.influence(actor, view);
      if (!outcomes.has(from)) outcomes.set(from, new Map());
      if (outcomes.get(from)!.has(to)) continue;
      outcomes.get(from)!.set(to, after);
      for (const state of states.get(from) ?? []) this.reach(actor, overlay(state, after, view));
    }
  }

  private influence({ influences, states }: Actor, view: View): Influence {
    const name = view.join();
    if (!influences.has(name)) {
      influences.set(name, { view, outcomes: new Map(), states: groupBy(states.values(), (s) => keyOf(s, view)) });
    }
    return influences.get(name)!;
  }
}

function localMove(model: Model, slots: Slots, footprint: Footprint): LocalMove {
  const { process, transition, reads, writes, rendezvous } = footprint;
  const channel = transition.sync && !rendezvous ? bufferAllows(model, transition.sync) : TRUE;
  const touched = [...reads, ...writes].map((location) => slotsAt(slots, location));
  return {
    ...footprint,
    view: union([slots.process(process.name).slot], ...touched),
    ready: all([inState(process.name, transition.from), channel, guardPasses(model, transition)]),
    sources: new Map(),
  };
}

function slotsAt(slots: Slots, location: Location): View {
  const slot = slots.all[location % slots.all.length];
  if (!("channel" in slot)) return [location % slots.all.length];
  const { name, capacity, types } = slot.channel;
  return Array.from({ length: 1 + capacity * types!.length }, (_, cell) => slots.channel(name).slot + cell);
}
