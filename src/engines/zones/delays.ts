// Gives each step of a path through the zone graph its earliest moment, and puts the steps in that order.

import { Fault, type Step } from "../../semantics/interpreter.js";
import type { ZoneGraph } from "./graph.js";
import { type Bound, isStrict, limitOf, ZERO } from "./matrix.js";
import type { Constraint } from "./network.js";

/** Bounds one moment minus another. Moment 0 is the start, the steps follow, and the last is the end of the run. */
type Gap = readonly [later: number, earlier: number, bound: Bound];

/** The path is that of a search. The result has delays between its steps. */
export function timedRun(graph: ZoneGraph, path: readonly number[]): Step[] {
  const { steps, gaps } = gapsAlong(graph, path);
  const moments = earliest(steps.length + 2, gaps);
  const timed = steps.map((step, i) => ({ step, at: moments[i + 1] }));
  const sorted = timed.filter(({ at }) => at <= moments.at(-1)!).sort((a, b) => a.at - b.at);
  return sorted.flatMap(({ step, at }, i) => {
    const delay = at - (sorted[i - 1]?.at ?? 0);
    return delay > 0 ? [{ moves: [], delay }, step] : [step];
  });
}

function gapsAlong(graph: ZoneGraph, path: readonly number[]): { steps: Step[]; gaps: Gap[] } {
  const { network, interpreter } = graph;
  const { count, observer } = network.timelines;
  const [steps, gaps, end] = [[] as Step[], [] as Gap[], path.length + 1];
  /** The moment that each variable of a zone stands for. */
  const moments = Array<number>(network.size).fill(0);
  const demand = (constraints: readonly Constraint[]): void => {
    for (const { plus, minus, bound } of constraints) gaps.push([moments[minus], moments[plus], bound]);
  };
  let state = interpreter.initial;
  const advance = (lines: readonly number[], now: number): void => {
    for (const line of lines) {
      gaps.push([moments[line], now, ZERO]);
      moments[line] = now;
    }
    if (graph.isFrozen(state)) gaps.push([now, now - 1, ZERO]);
    demand(network.invariants(state).filter(({ minus }) => lines.includes(minus)));
  };

  let witness = observer;
  for (const index of path) {
    const step = interpreter.systemSteps(state)[index];
    const timing = network.timing(step);
    advance(timing.lines, steps.push(step));
    demand(timing.guard);
    const next = interpreter.fire(state, step);
    if (next instanceof Fault) {
      gaps.push([end, steps.length, ZERO]);
      if (observer !== undefined) witness = timing.lines[0];
      break;
    }
    for (const [clock, source] of network.updates(timing, state, next)) moments[clock] = moments[source];
    state = next;
  }
  // All must be able to wait for the end. Only where there is an observer may some have gone past it.
  const lines = [...Array(count).keys()];
  for (const line of lines) if (witness !== undefined && line !== witness) moments[line] = 0;
  advance(lines, end);
  return { steps, gaps };
}

/**
 * The least solution, by Bellman and Ford, in which a strict bound is kept by a margin. The margin is 1 if that will do,
 * and is otherwise halved until it does, so every moment is exact in floating point.
 */
function earliest(count: number, gaps: readonly Gap[]): number[] {
  const [whole, margins] = [Array<number>(count).fill(0), Array<number>(count).fill(0)];
  for (let [changed, rounds] = [true, 0]; changed; rounds++) {
    if (rounds > count) throw new Error("A path of zones has no timing.");
    changed = false;
    for (const [later, earlier, bound] of gaps) {
      const [least, more] = [whole[later] - limitOf(bound), margins[later] + Number(isStrict(bound))];
      if (least < whole[earlier] || (least === whole[earlier] && more <= margins[earlier])) continue;
      [whole[earlier], margins[earlier], changed] = [least, more, true];
    }
  }
  for (let margin = 1; ; margin /= 2) {
    const moments = whole.map((part, i) => part + margin * margins[i]);
    const kept = gaps.every(([later, earlier, bound]) => {
      const slack = limitOf(bound) - (moments[later] - moments[earlier]);
      return isStrict(bound) ? slack > 0 : slack >= 0;
    });
    if (kept || margin * count < 1) return moments;
  }
}
