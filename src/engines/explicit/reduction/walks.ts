// The two orders in which a proviso visits the system.

import { PAUSE_EVERY, type Pausing } from "../cycles/graph.js";
import type { SystemGraph } from "./system-graph.js";

/** Visits every state of a reduced system, in such a way that no step is put off for ever. */
export type Proviso = (system: SystemGraph) => Pausing<void>;

export interface Visitor {
  /** Decides on a new state, and returns the targets to descend into. */
  enter(state: number): number[];
  /** An edge leads to a state that was visited before. It may return targets to take the place of those that remain. */
  meet?(state: number, target: number): number[] | void;
  leave(state: number, targets: readonly number[]): void;
}

/** The visitor may add roots as it goes. */
export function* depthFirst(system: SystemGraph, visitor: Visitor, roots = [0]): Pausing<void> {
  const path: { state: number; targets: number[]; next: number }[] = [];
  for (let steps = 1; path.length > 0 || roots.length > 0; steps++) {
    if (steps % PAUSE_EVERY === 0) yield path.length;
    const top = path.at(-1);
    if (top && top.next === top.targets.length) {
      visitor.leave(top.state, top.targets);
      path.pop();
      continue;
    }
    const state = top ? top.targets[top.next++] : roots.pop()!;
    if (!system.isVisited(state)) path.push({ state, targets: visitor.enter(state), next: 0 });
    else if (top) {
      const targets = visitor.meet?.(top.state, state);
      if (targets) Object.assign(top, { targets, next: 0 });
    }
  }
}

/** `enter` decides on each new state that the roots lead to, and returns its targets. Levels count from 1. */
export function* breadthFirst(
  system: SystemGraph,
  enter: (state: number, level: number) => number[],
  roots = [0],
): Pausing<void> {
  for (let level = 1; roots.length > 0; level++) {
    const next = new Set<number>();
    for (const state of roots) {
      if (system.isVisited(state)) continue;
      for (const target of enter(state, level)) if (!system.isVisited(target)) next.add(target);
      if (system.states % PAUSE_EVERY === 0) yield level;
    }
    roots = [...next];
  }
}
