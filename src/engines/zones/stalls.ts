// Finds the invariants that stop time: the clock is at its bound, and its process has no step that leads away from it.

import { BINARY } from "../../model/arithmetic.js";
import { invariantsOf, isStrict, requiredBy } from "../../model/clocks.js";
import type { ClockBound, Model, Process, StateInvariant, Transition } from "../../model/model.js";
import { limitOf } from "../../model/phase.js";
import type { State } from "../../model/slots.js";
import type { Step } from "../../semantics/interpreter.js";
import type { Limits } from "../budget.js";
import { ZoneGraph } from "./graph.js";
import { Matrix, opposite } from "./matrix.js";
import { type Constraint, Network } from "./network.js";
import { ZoneSearch } from "./search.js";
import { suitedTime } from "./timelines.js";

export interface Stall {
  readonly process: Process;
  readonly invariant: StateInvariant;
}

interface Suspect extends Stall {
  /** The transitions after which time can pass again, at once or after more of them. */
  readonly exits: ReadonlySet<Transition>;
  /** The clock itself forbids them all at the bound. */
  readonly hopeless: boolean;
}

/** Those that stop time in a reachable state. At a limit: those found so far, and those that would if it were reached. */
export async function findStalls(model: Model, limits: Limits): Promise<Stall[]> {
  const suspects = model.processes.flatMap(suspectsIn);
  if (suspects.length === 0) return [];
  const graph = new ZoneGraph(new Network(model, suitedTime(model)));
  const open = new Set(suspects);
  const zone = (state: State, cells: Float64Array, steps: readonly Step[]): boolean => {
    for (const suspect of open) if (stalls(graph, suspect, state, cells, steps)) open.delete(suspect);
    return open.size === 0;
  };
  const search = new ZoneSearch(graph, limits, { bisimilar: true });
  const limit = await search.run({ zone }).then(() => undefined, limitOf);
  return suspects.filter((suspect) => !open.has(suspect) || (limit && suspect.hopeless));
}

/** An exit that nothing can hold back at the bound needs no search. */
function suspectsIn(process: Process): Suspect[] {
  return (process.invariants ?? []).flatMap((invariant) => {
    const exits = exitsFrom(process, invariant);
    const last = invariant.limit - (isStrict(invariant) ? 0.5 : 0);
    const isOwn = ({ clock }: ClockBound): boolean => clock === invariant.clock;
    const holds = (bound: ClockBound): boolean => !isOwn(bound) || BINARY[bound.operator](last, bound.limit) !== 0;
    const timely = [...exits].filter((one) => one.from === invariant.state && requiredBy(process, one).every(holds));
    const isOpen = (one: Transition): boolean => !one.guard && !one.sync && requiredBy(process, one).every(isOwn);
    return timely.some(isOpen) ? [] : [{ process, invariant, exits, hopeless: timely.length === 0 }];
  });
}

function exitsFrom(process: Process, { state, clock, limit }: StateInvariant): Set<Transition> {
  const binds = (to: string): boolean =>
    invariantsOf(process, to).some((one) => one.clock === clock && one.limit <= limit);
  const exits = new Set(process.transitions.filter(({ to, resets }) => resets?.includes(clock) || !binds(to)));
  for (const { from } of exits) {
    if (from !== state) for (const earlier of process.transitions) if (earlier.to === from) exits.add(earlier);
  }
  // The first parts of a step that is split leave the process where it is.
  const numbers = new Set([...exits].map(({ origin }) => origin.kind === "user" && origin.transition));
  for (const one of process.transitions) {
    if (one.origin.kind === "user" && one.origin.part !== undefined && numbers.has(one.origin.transition))
      exits.add(one);
  }
  return exits;
}

function stalls(
  graph: ZoneGraph,
  suspect: Suspect,
  state: State,
  cells: Float64Array,
  steps: readonly Step[],
): boolean {
  const { interpreter, network, synchronised } = graph;
  const { process, invariant, exits } = suspect;
  if (interpreter.controlState(process, state) !== invariant.state || graph.isFrozen(state)) return false;
  // To wait for room in a queue is no fault of the model's.
  const waits = ({ state: at, condition }: Process["bounds"][number]): boolean =>
    at === invariant.state && interpreter.evaluate(condition, state) === 0;
  if (process.bounds.some(waits)) return false;
  const merged = (constraints: readonly Constraint[]): Constraint[] =>
    constraints.map(({ plus, minus, bound }) => ({ plus: network.merged(plus), minus: network.merged(minus), bound }));
  // A strict bound is never reached, so its last unit of time stands for it.
  const edge: ClockBound = isStrict(invariant)
    ? { ...invariant, operator: ">", limit: invariant.limit - 1 }
    : { ...invariant, operator: ">=" };
  const [{ plus, minus, bound }] = merged(network.constraints(process, [edge]));
  const face = new Matrix(synchronised.size, cells.slice());
  if (!face.constrain(plus, minus, bound)) return false;
  const leaving = steps.filter(({ moves }) => moves.some(({ transition }) => exits.has(transition)));
  return !isCovered(
    face,
    leaving.map((step) => merged(network.timing(step).guard)),
  );
}

/** Whether every valuation of the zone satisfies one of the guards. The zone is used up. */
function isCovered(zone: Matrix, [guard, ...others]: readonly (readonly Constraint[])[]): boolean {
  if (!guard) return false;
  for (const { plus, minus, bound } of guard) {
    const outside = zone.copy();
    if (outside.constrain(minus, plus, opposite(bound)) && !isCovered(outside, others)) return false;
    if (!zone.constrain(plus, minus, bound)) break;
  }
  return true;
}
