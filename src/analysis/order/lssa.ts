// Local state space analysis: two transitions that touch the same data are still independent if they are so in every
// pair of local states that fit together.

import type { Model, Transition } from "../../model/model.js";
import type { State } from "../../model/slots.js";
import { Fault } from "../../semantics/interpreter.js";
import { sameState } from "../../semantics/replay.js";
import { Dependence } from "../dependence.js";
import { groupBy } from "../groups.js";
import { type Actor, common, keyOf, LocalGraphs, type LocalMove, overlay, union, type View } from "./local-graphs.js";

/** Symmetric. Whatever it leaves out is judged by the footprints. */
export type Independence = ReadonlyMap<Transition, ReadonlySet<Transition>>;

const BUDGET = 20_000_000;

interface Side {
  readonly actor: Actor;
  readonly move: LocalMove;
}

/** The pairs that commute and do not disable each other. If `strict`, they do not enable each other either. */
export function localIndependence(model: Model, strict: boolean): Independence {
  const graphs = new LocalGraphs(model, BUDGET);
  const independent = new Map<Transition, Set<Transition>>();
  if (!graphs.complete) return independent;
  const alone = new Map(graphs.actors.map((actor) => [actor, actor.moves.filter(({ rendezvous }) => !rendezvous)]));
  const dependence = new Dependence(alone);
  const note = ({ transition }: LocalMove, other: LocalMove): void =>
    void independent.set(transition, (independent.get(transition) ?? new Set<Transition>()).add(other.transition));

  for (const [actor, moves] of alone) {
    for (const move of moves) {
      const tried = new Set<LocalMove>();
      for (const { owner, accesses } of dependence.conflicts(move)) {
        for (const other of graphs.actors.indexOf(owner) > graphs.actors.indexOf(actor) ? accesses : []) {
          if (tried.has(other)) continue;
          tried.add(other);
          if (!alwaysAccord(graphs, { actor, move }, { actor: owner, move: other }, strict)) continue;
          note(move, other);
          note(other, move);
        }
      }
    }
  }
  return independent;
}

function alwaysAccord(graphs: LocalGraphs, first: Side, second: Side, strict: boolean): boolean {
  // Looking through states is much cheaper than building them.
  if (!graphs.afford((first.actor.states.size + second.actor.states.size) / 16)) return false;
  const both = common(first.actor.view, second.actor.view);
  const fitting = groupBy(statesAt(graphs, second, both), (state) => keyOf(state, both));
  return statesAt(graphs, first, both).every((state) =>
    (fitting.get(keyOf(state, both)) ?? []).every(
      (other) =>
        graphs.afford() && accord(graphs, overlay(state, other, second.move.view), first.move, second.move, strict),
    ),
  );
}

/** The actor's states in which the move's turn has come, as far as they differ for it or in the view. */
function statesAt({ interpreter }: LocalGraphs, { actor, move }: Side, view: View): State[] {
  const telling = union(view, move.view);
  const states = [...actor.states.values()].filter((s) => interpreter.controlState(move.process, s) === move.state);
  return [...new Map(states.map((state) => [keyOf(state, telling), state])).values()];
}

function accord(graphs: LocalGraphs, state: State, a: LocalMove, b: LocalMove, strict: boolean): boolean {
  const fire = (from: State | Fault, move: LocalMove): State | Fault =>
    from instanceof Fault ? from : graphs.interpreter.fire(from, { moves: [move] });
  const leaves = (move: LocalMove, other: LocalMove): boolean => {
    const after = fire(state, move);
    return !(after instanceof Fault) && graphs.isReady(other, after) === graphs.isReady(other, state);
  };
  const [aReady, bReady] = [graphs.isReady(a, state), graphs.isReady(b, state)];
  if (!aReady || !bReady) return !strict || ((!aReady || leaves(a, b)) && (!bReady || leaves(b, a)));
  const end = fire(fire(state, a), b);
  return leaves(a, b) && leaves(b, a) && !(end instanceof Fault) && sameState(fire(fire(state, b), a), end);
}
