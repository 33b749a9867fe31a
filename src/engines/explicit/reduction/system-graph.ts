// A proviso is unsound on the product with an automaton. So it runs on the system alone, and the steps that it keeps in
// each state are recorded. The search proper then follows that record, whatever the automaton's state.

import type { Expr } from "../../../model/expression.js";
import { slotsOf, type State } from "../../../model/slots.js";
import type { Query } from "../../../semantics/trace.js";
import { compile } from "../compiler/compile.js";
import { Machine } from "../compiler/machine.js";
import { type Filter, Label } from "../compiler/protocol.js";
import type { Session } from "../session.js";
import type { Region } from "../store/region.js";
import { Stack } from "../store/stack.js";
import type { OwnedStore } from "../store/store.js";
import { type Choice, compact, Selection } from "./selection.js";

/** A machine for the session's records that leaves the property process where it is. */
export function openSystem(session: Session, conditions: readonly Expr[], query?: Query): Machine {
  const machine = new Machine(compile({ ...session.model, property: undefined }, session.layout, query, conditions));
  session.onClose(() => machine.release());
  return machine;
}

/** Any other decision is the place of a list of steps. */
const [UNVISITED, FULL] = [0, -1];

/** What a proviso sees. States are numbers, and the initial one is 0. */
export class SystemGraph {
  states = 0;
  transitions = 0;
  /** The first visited state that violates the query, if one was given. */
  unsafe?: number;
  private readonly watched: number;
  private readonly store: OwnedStore;
  private readonly selection: Selection;
  private readonly columns: Region[] = [];
  private readonly decisions: Int32Array;
  private readonly lists: Stack;

  constructor(
    private readonly session: Session,
    private readonly machine: Machine,
    choice: Choice,
    query?: Query,
  ) {
    this.watched = query ? Label.UNSAFE | Label.ERROR | (query.deadlock ? Label.DEADLOCK : 0) : 0;
    this.store = session.openStore("proviso", machine);
    this.selection = new Selection(choice, machine);
    this.decisions = this.column();
    this.lists = new Stack(session.regions.open("proviso lists"));
    this.lists.push(0);
  }

  /** A number for each state, at first 0. */
  column(): Int32Array {
    const region = this.session.regions.open(`proviso column ${this.columns.length}`);
    region.ensure(this.store.root.top);
    this.columns.push(region);
    return region.words;
  }

  isVisited(state: number): boolean {
    return this.decisions[state] !== UNVISITED;
  }

  isFull(state: number): boolean {
    return this.decisions[state] === FULL;
  }

  /** Visits the state, and returns the targets of a set in which every step, or some step, has a welcome target. */
  reduce(state: number, quantifier: "every" | "some", isWelcome: (target: number) => boolean): number[] {
    const { machine, selection, decisions } = this;
    const targets = this.expandFully(state);
    const unwelcome = [...targets.keys()].filter((step) => !isWelcome(targets[step]));
    const barred = new Set(quantifier === "every" ? unwelcome : []);
    while (machine.failedSteps(0) === 0) {
      const size = selection.choose(machine.sources, targets.length, barred);
      if (size === 0 || size === targets.length) break;
      const steps = [...targets.keys()].filter((step) => selection.kept[step]);
      if (steps.some((step) => !unwelcome.includes(step))) {
        decisions[state] = this.lists.length;
        for (const word of [size, ...steps]) this.lists.push(word);
        return steps.map((step) => targets[step]);
      }
      for (const step of steps) barred.add(step);
    }
    return targets;
  }

  /** Visits the state, or changes an earlier decision, and returns all its targets. */
  expandFully(state: number): number[] {
    if (!this.isVisited(state)) this.states++;
    this.decisions[state] = FULL;
    return this.successors(state);
  }

  /** The targets that were kept in a visited state. */
  successors(state: number): number[] {
    const { machine, store } = this;
    const { stride } = machine.program;
    store.read(state, 1, machine.words, machine.sources, stride);
    machine.expand(1);
    if (machine.labels(0) & this.watched) this.unsafe ??= state;
    const count = this.follow(state, machine, machine.successors, machine.end(0));
    this.insert(count);
    this.transitions += count;
    return Array.from({ length: count }, (_, i) => store.root.idOf(i));
  }

  /** A shortest path to a visited state, through visited states. */
  pathTo(target: number): State[] {
    const parents = this.column();
    const queue = [0];
    for (let next = 0; target !== 0 && parents[target] === 0; next++) {
      for (const state of this.successors(queue[next])) {
        if (state === 0 || parents[state] !== 0 || !this.isVisited(state)) continue;
        parents[state] = 1 + queue[next];
        queue.push(state);
      }
    }
    const path = [target];
    while (path.at(-1) !== 0) path.push(parents[path.at(-1)!] - 1);
    return path.reverse().map((state) => this.session.stateOf(this.store, state));
  }

  /** Makes a machine of the product keep the recorded steps. */
  filterFor(product: Machine): Filter {
    const { machine, store } = this;
    const { layout, model } = this.session;
    const slots = slotsOf(model);
    const own = new Int32Array(layout.width);
    const initial = new Int32Array(layout.width);
    const ownSlots = model.property ? layout.fields.slice(slots.process(model.property.name).slot) : [];
    for (const { word, shift, mask } of ownSlots) own[word] |= mask << shift;
    store.read(0, 1, initial, 0, layout.width);
    return (source, first, count) => {
      for (let word = 0; word < layout.width; word++) {
        machine.words[machine.successors + word] =
          (product.words[source + word] & ~own[word]) | (initial[word] & own[word]);
      }
      this.insert(1);
      return this.follow(store.root.idOf(0), product, first, count);
    };
  }

  private insert(count: number): void {
    const { machine, store } = this;
    if (store.crowded) store.growAlone();
    store.insert(machine.successors, machine.program.stride, count, 0);
    for (const column of this.columns) column.ensure(store.root.top);
  }

  private follow(state: number, machine: Machine, first: number, count: number): number {
    const at = this.decisions[state];
    if (at === UNVISITED) throw new Error("A search has left the reduced system.");
    if (at === FULL) return count;
    const { words } = this.lists;
    const kept = this.selection.kept.fill(0, 0, count);
    for (let i = 1; i <= words[at]; i++) kept[words[at + i]] = 1;
    return compact(machine, first, count, kept);
  }
}
