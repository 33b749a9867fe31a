import { recurrentEdges } from "../../src/analysis/recurrence.js";
import { all, any, inState, not, strengthenGuard, TRUE } from "../../src/model/build.js";
import type { Expr } from "../../src/model/expression.js";
import type { AcceptanceSet, Model, Process, TransitionOrigin } from "../../src/model/model.js";
import { freshNames } from "../../src/model/names.js";
import { someCommitted } from "../../src/model/readiness.js";
import { mapProcesses, mapTransitions } from "../../src/model/traverse.js";
import type { Queue } from "../store-buffers/insert.js";
import { overCopies } from "./copies.js";
import { enabledness } from "./enabledness.js";

/**
 * Accepts only the runs on which no store stays buffered for ever: infinitely often, each queue flushes or is empty. A
 * flush empties a queue of one entry, which therefore needs no mark. A summary brings conditions of its own.
 *
 * A committed process holds up the queues of the others. That excuses them only on a run that stays committed for good,
 * which the property process has to guess. Without a property process, it excuses them each time.
 */
export function assumeFlushFairness(model: Model, queues: readonly Queue[]): Model {
  if (queues.length === 0) return model;
  const commits = model.processes.some(({ committed }) => committed.length > 0);
  const { property, stuck } =
    commits && model.property ? guessStuck(model, model.property) : { property: model.property, stuck: TRUE };
  const sets: AcceptanceSet[] = [];
  const firstSets = queues.map(({ name, empty, idle, duties = [{ name: `queue ${name} flushes`, states: empty }] }) => {
    const excused = (states: Expr): Expr =>
      stuck === TRUE && states === empty ? idle : any([states, all([stuck, idle])]);
    return sets.push(...duties.map(({ name, states }) => ({ name, states: excused(states) }))) - duties.length;
  });
  return addSets({ ...model, property }, sets, (origin) => {
    if (origin.kind !== "flush") return [];
    const duties = origin.summary?.duties ?? (queues[origin.queue].capacity > 1 ? [0] : []);
    return duties.map((duty) => firstSets[origin.queue] + duty);
  });
}

/** Adds a copy of the accepting components, which a run can enter at any time but follow only while it is committed. */
function guessStuck(model: Model, property: Process): { property: Process; stuck: Expr } {
  const fresh = freshNames(model);
  const committed = someCommitted(model);
  const recurrent = property.transitions.filter(recurrentEdges(property));
  const twins = new Map(Array.from(new Set(recurrent.map(({ from }) => from)), (q) => [q, fresh(`${q}_stuck`)]));
  const copiesOf = (state: string): string[] => (twins.has(state) ? [state, twins.get(state)!] : [state]);
  const added = recurrent.flatMap((edge) =>
    copiesOf(edge.from).map((from) => strengthenGuard({ ...edge, from, to: twins.get(edge.to)! }, committed)),
  );
  const doubled = overCopies(property, copiesOf, [...property.transitions, ...added]);
  return {
    property: { ...doubled, accepting: property.accepting.flatMap(copiesOf) },
    stuck: any(Array.from(twins.values(), (twin) => inState(property.name, twin))),
  };
}

/**
 * Accepts only the runs on which, infinitely often, each of the user's processes moves or is disabled. `enabledIn` is
 * the model before any reduction, with its store buffers, since a reduction holds back steps that are still owed.
 *
 * A process that waits at a fence is disabled. That excuses it only for a while: nobody else fills its queues, so under
 * flush fairness they drain and stay empty.
 */
export function assumeWeakFairness(model: Model, enabledIn: Model): Model {
  const users = enabledIn.processes.filter(({ transitions }) =>
    transitions.some(({ origin }) => origin.kind === "user"),
  );
  const enabled = enabledness(enabledIn);
  const sets = users.map((process) => ({
    name: `${process.name} moves or is disabled`,
    states: not(enabled(process)),
  }));
  const indices = new Map(users.map(({ name }, index) => [name, index]));
  return addSets(model, sets, (origin) =>
    origin.kind === "user" && !origin.tentative && indices.has(origin.process) ? [indices.get(origin.process)!] : [],
  );
}

/** What a liveness verdict rests on, in one line. */
export function describeFairness({ flush, weak, time }: { flush: boolean; weak: boolean; time?: boolean }): string {
  const assumed = [
    ...(time ? ["time passes"] : []),
    ...(flush ? ["every buffered store is flushed in the end"] : []),
    ...(weak ? ["every process that stays enabled moves in the end"] : []),
  ];
  if (assumed.length === 0) return "assuming no fairness";
  return `assuming that ${assumed.join(" and ")}${weak ? "" : ", but no fairness between processes"}`;
}

export function addSets(
  model: Model,
  sets: readonly AcceptanceSet[],
  setsOf: (origin: TransitionOrigin) => readonly number[],
): Model {
  const marked = mapProcesses(model, (process) =>
    mapTransitions(process, (transition) => {
      const marks = setsOf(transition.origin).map((set) => model.acceptance.length + set);
      return marks.length > 0 ? { ...transition, marks: [...(transition.marks ?? []), ...marks] } : transition;
    }),
  );
  return { ...marked, acceptance: [...model.acceptance, ...sets] };
}
