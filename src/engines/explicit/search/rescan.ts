// Answers questions about a finished breadth-first search by expanding its states again, which costs no memory.

import { equal } from "../store/table.js";
import type { BreadthFirst } from "./breadth-first.js";

/** Expands the states from `first` on, in small batches, since a parent is mostly near. */
function* batches({ store, machine }: BreadthFirst, first: number): Generator<{ first: number; count: number }> {
  machine.arrivals.fill(0);
  const { root } = store;
  while (first < root.top && (first = root.usedFrom(first)) < root.top) {
    const wanted = root.gapFrom(first, Math.min(root.top, first + machine.program.batch / 4)) - first;
    store.read(first, wanted, machine.words, machine.sources, machine.program.stride);
    const count = machine.expand(wanted);
    yield { first, count };
    first += count;
  }
}

/** A shortest path from the initial state. */
export function pathTo(search: BreadthFirst, target: number): number[] {
  const path = [target];
  while (target !== 0) path.push((target = parentOf(search, target)));
  return path.reverse();
}

/** The stamp of the child's block is no later than its parent, and every earlier predecessor is as good a parent. */
function parentOf(search: BreadthFirst, child: number): number {
  const { store, machine } = search;
  const { width, stride } = machine.program;
  const key = new Int32Array(width);
  store.read(child, 1, key, 0, width);
  for (const { first, count } of batches(search, store.root.stampOf(child))) {
    for (let source = 0, i = 0; source < count; source++) {
      for (const end = machine.end(source); i < end; i++) {
        if (equal(key, 0, machine.words, machine.successors + i * stride, width)) return first + source;
      }
    }
  }
  throw new Error("A stored state has no parent.");
}

export function statesLabelled(search: BreadthFirst, label: number): number[] {
  const found: number[] = [];
  for (const { first, count } of batches(search, 0)) {
    for (let i = 0; i < count; i++) if (search.machine.labels(i) & label) found.push(first + i);
  }
  return found;
}
