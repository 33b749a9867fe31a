// Lerda, Sinha and Theobald's ImProviso. The first phase follows the safe steps of one process after another, and the
// second takes every step from the states where that ends.

import { Dependence } from "../../analysis/dependence.js";
import { type Access, conditionAccess, footprintsOf } from "../../analysis/footprint.js";
import { groupBy } from "../../analysis/groups.js";
import type { Keep } from "../../analysis/order/keep.js";
import { observedLocations, visibleWrite } from "../../analysis/visibility.js";
import { all, binary, inState, literal, not, TRUE } from "../../model/build.js";
import type { Expr } from "../../model/expression.js";
import type { Model, Process, Transition } from "../../model/model.js";
import { bufferAllows, guardPasses, isRendezvous } from "../../model/readiness.js";
import { outgoing } from "../../model/traverse.js";
import { countSteps } from "./counting.js";
import { EMPTY, type Node } from "./diagrams/row.js";
import type { Relation } from "./diagrams/rules.js";
import type { Encoded } from "./encoding/steps.js";
import type { Space } from "./space.js";

/** The first phase of one process. */
interface Local {
  readonly steps: readonly Encoded[];
  readonly relation: Relation;
  /** The states in which all of its steps are safe. */
  readonly safe: Relation;
}

export interface Reduced {
  readonly visited: Node;
  /** The states that took every step, and for each process those that took its steps. */
  readonly expanded: Node;
  readonly moved: readonly Node[];
}

export class ImProviso {
  private readonly locals: readonly Local[];

  /** For a branching formula, a process moves alone only where it has a single step. */
  constructor(
    private readonly space: Space,
    keep: Keep,
    branching: boolean,
  ) {
    const { encoding, rules, layout } = space;
    const own = groupBy(encoding.system, ({ moves }) => moves[0].process);
    this.locals = Array.from(safeStates(layout.model, keep, branching), ([process, conditions]) => {
      const steps = own.get(process) ?? [];
      return {
        steps,
        relation: space.relation(steps),
        safe: rules.filter(conditions.flatMap((c) => encoding.holds(c))),
      };
    });
  }

  /** `open` picks the states that may be left. After each round, `enough` may end the search. */
  async explore(
    start: Node,
    open: (set: Node) => Promise<Node>,
    enough?: (visited: Node) => Promise<boolean>,
  ): Promise<Reduced> {
    const { space } = this;
    const { sets, images } = space;
    const mark = space.mark();
    const moved = this.locals.map(() => EMPTY);
    let [frontier, visited, expanded] = [start, start, EMPTY];
    while (frontier !== EMPTY && !(await enough?.(visited))) {
      const { stack, ends } = await this.firstPhase(frontier, open, moved);
      const sources = await open(ends);
      const image = await space.set(() => images.after(sources, space.steps));
      frontier = await space.set(() => sets.difference(sets.difference(image, visited), stack));
      visited = await space.set(() => sets.union(visited, sets.union(stack, frontier)));
      expanded = await space.set(() => sets.union(expanded, sources));
      space.release(mark, frontier, visited, expanded, ...moved);
    }
    return { visited, expanded, moved };
  }

  async countSteps({ expanded, moved }: Reduced): Promise<bigint> {
    const { space } = this;
    let total = await countSteps(space, expanded, space.encoding.system);
    for (const [i, { steps }] of this.locals.entries()) {
      total += await countSteps(space, await space.set(() => space.sets.difference(moved[i], expanded)), steps);
    }
    return total;
  }

  /** A state that is met twice may close a cycle. It goes on to the next process, and after the last to phase two. */
  private async firstPhase(
    start: Node,
    open: (set: Node) => Promise<Node>,
    moved: Node[],
  ): Promise<{ stack: Node; ends: Node }> {
    const { space } = this;
    const { sets, images } = space;
    const mark = space.mark();
    let [frontier, stack, twice, ends] = [start, start, EMPTY, EMPTY];
    for (let before = EMPTY; before !== stack;) {
      before = stack;
      for (const [i, { relation, safe }] of this.locals.entries()) {
        let passed = EMPTY;
        while (frontier !== EMPTY) {
          const sources = await open(frontier);
          [moved[i], passed, twice, frontier, stack] = await space.run(() => {
            const image = images.after(images.after(sources, safe), relation);
            const movers = images.before(images.after(sources, safe), image, relation);
            const again = sets.intersection(image, stack);
            return [
              sets.union(moved[i], movers),
              sets.union(passed, sets.union(again, sets.difference(frontier, movers))),
              sets.union(twice, again),
              sets.difference(image, stack),
              sets.union(stack, image),
            ];
          });
          space.release(mark, before, passed, twice, frontier, stack, ends, ...moved);
        }
        frontier = passed;
      }
      ends = await space.set(() => sets.union(ends, sets.intersection(frontier, twice)));
      frontier = await space.set(() => sets.difference(frontier, twice));
    }
    return { stack, ends: await space.set(() => sets.union(ends, frontier)) };
  }
}

/** For each process that has any: where none of its steps or claims is visible, or depends on another process. */
function safeStates(model: Model, keep: Keep, branching: boolean): Map<Process, Expr[]> {
  const commits = model.processes.some(({ committed }) => committed.length > 0);
  // A process that stops in a committed state stops all others, wherever they are.
  if (commits && keep.deadlock) return new Map();
  const footprints = groupBy(footprintsOf(model).values(), ({ process }) => process);
  const accessesOf = (process: Process): Access[] => [
    ...(footprints.get(process) ?? []),
    ...[...process.assertions, ...(keep.bounds ? process.bounds : [])].map(({ state, condition }) =>
      conditionAccess(model, process, state, condition),
    ),
  ];
  const accesses = new Map(model.processes.map((process) => [process, accessesOf(process)]));
  const dependence = new Dependence(accesses);
  const observed = observedLocations({ ...model, acceptance: [] }, keep.observed);
  const isShared = (access: Access): boolean =>
    visibleWrite(access, observed) !== undefined ||
    [...dependence.conflicts(access)].some(({ owner }) => owner !== access.process);

  const conditionsFor = (process: Process): Expr[] => {
    const unsafe = new Set([
      ...process.committed,
      ...accesses
        .get(process)!
        .filter(isShared)
        .map(({ state }) => state),
    ]);
    const isAlone = ({ to, sync }: Transition): boolean =>
      !process.committed.includes(to) && (!sync || !(commits || branching || isRendezvous(model, sync)));
    return [...outgoing(process)]
      .filter(([state, transitions]) => !unsafe.has(state) && transitions.length > 0 && transitions.every(isAlone))
      .map(([state, transitions]) =>
        all([
          inState(process.name, state),
          ...transitions.flatMap(({ sync }) => (sync ? bufferAllows(model, sync) : [])),
          branching ? exactlyOne(transitions.map((transition) => guardPasses(model, transition))) : TRUE,
        ]),
      );
  };
  const safe = model.processes.map((process): [Process, Expr[]] => [process, conditionsFor(process)]);
  return new Map(safe.filter(([, conditions]) => conditions.length > 0));
}

function exactlyOne(conditions: readonly Expr[]): Expr {
  const sum = conditions.map((condition) => not(not(condition))).reduce((a, b) => binary(a, "+", b));
  return binary(sum, "==", literal(1));
}
