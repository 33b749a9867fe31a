/**
 * Ample sets on local zones, after section 3.8 of Minea's "Partial Order Reduction for Model Checking of Timed Automata".
 * A process goes alone from a state whose steps are all on its own timeline, which also makes them invisible. A run to a
 * violation either has one of those steps, which can come first, or has none and can take one after its end. For that,
 * the process must be sure of a step however long it has waited. With one clock, the invariant and the guard tell.
 */
import { footprintsOf } from "../../analysis/footprint.js";
import { invariantsOf, requiredBy } from "../../model/clocks.js";
import type { Process, Transition } from "../../model/model.js";
import { outgoing } from "../../model/traverse.js";
import type { State } from "../../model/slots.js";
import type { Step } from "../../semantics/interpreter.js";
import { opposite } from "./matrix.js";
import type { Constraint, Network } from "./network.js";

/** The process whose steps are enough in this state, if there is one. */
export type Ample = (state: State, steps: readonly Step[]) => Process | undefined;

/** Nothing if no process ever goes alone. */
export function ampleSets(network: Network): Ample | undefined {
  const { processes } = network.model;
  if (processes.some(({ committed }) => committed.length > 0)) return undefined;
  const sure = new Set(processes.flatMap((process) => sureSteps(network, process)));
  if (sure.size === 0) return undefined;
  return (_, steps) => steps.find(({ moves }) => sure.has(moves[0].transition))?.moves[0].process;
}

/** The transitions which, if their guard on data holds, let the process go alone. */
function sureSteps(network: Network, process: Process): Transition[] {
  if ((process.clocks?.length ?? 0) > 1 || isWatched(network, process)) return [];
  const { model, timelines } = network;
  const isLocal = (transition: Transition): boolean =>
    !transition.sync &&
    transition.origin.kind !== "flush" &&
    timelines.ofTransition(transition).length === 1 &&
    !footprintsOf(model).get(transition)?.fails;
  const edges = outgoing(process);
  const alone = new Map<string, Transition[]>();
  // No cycle may consist of such states, or the others could be put off for ever.
  const closesCycle = (state: string): boolean => {
    const reached = new Set(edges.get(state)!.map(({ to }) => to));
    for (const next of reached) if (alone.has(next)) for (const { to } of edges.get(next)!) reached.add(to);
    return reached.has(state);
  };
  for (const [state, transitions] of edges) {
    const sure = transitions.every(isLocal) ? transitions.filter((one) => isPatient(network, process, one)) : [];
    if (sure.length > 0 && !closesCycle(state)) alone.set(state, sure);
  }
  return [...alone.values()].flat();
}

/** Whether another process's step, or a flush, is on its timeline. */
function isWatched({ model, timelines }: Network, process: Process): boolean {
  const line = timelines.ofProcess(process.name);
  return [...footprintsOf(model).values()].some(
    (other) => other.process !== process && timelines.ofTransition(other.transition).includes(line),
  );
}

/** Whether the clock allows the transition, now or later, from every value that the invariant allows. */
function isPatient(network: Network, process: Process, transition: Transition): boolean {
  const isUpper = ({ plus, minus }: Constraint): boolean => plus > minus;
  const latest = Math.min(
    ...network.constraints(process, invariantsOf(process, transition.from)).map(({ bound }) => bound),
  );
  return network
    .constraints(process, requiredBy(process, transition))
    .every((one) => (isUpper(one) ? one.bound >= latest : opposite(one.bound) < latest));
}
