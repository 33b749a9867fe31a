/**
 * The deadlocks of a small model, without compiling it. Most litmus tests have a few hundred states, and compiling one takes
 * longer than searching it this way. The model has no channels, committed states or property process.
 */
import { type Interval, TYPE_RANGE } from "../../model/arithmetic.js";
import type { Assignment, Model, Process, Transition } from "../../model/model.js";
import { type Slots, slotsOf, type State } from "../../model/slots.js";
import { catchFault, Fault, fixedSlot, type Meaning, meaningOf, type Read, slotOf } from "../../semantics/evaluate.js";

export interface Deadlocks {
  readonly deadlocks: State[];
  readonly states: number;
}

/** Says that a transition, once enabled, is its process's only step, and commutes with every step of the others. */
export type IsEager = (transition: Transition) => boolean;

/** Gives up at a run-time error, at an overflow even if it would wrap, at a broken bound, and once the model proves not to be small. */
export function shortSearch(model: Model, isEager: IsEager, maxStates = Infinity): Deadlocks | undefined {
  const result = catchFault(() => new ShortSearch(model, isEager, maxStates).run());
  return result instanceof Fault ? undefined : result;
}

interface Edge {
  readonly guard: Meaning | undefined;
  readonly to: number;
  readonly effect: readonly Write[];
}

/** Most writes put a number or a copy into a fixed slot, and these need no call. */
interface Write extends Interval {
  readonly slot: number | Meaning;
  /** The slot to copy, if there is no `value`. */
  readonly source: number;
  readonly value: number | Meaning | undefined;
}

/** A control state of a process. */
interface Node {
  readonly bounds: Meaning[];
  readonly eager: Edge[];
  readonly others: Edge[];
}

interface Graph {
  readonly slot: number;
  readonly nodes: readonly Node[];
}

const MOST_STATES = 20_000;
/** Eager steps that go on for longer are taken for a loop, which would starve the other processes. */
const LONGEST_CHAIN = 1000;

/** Every search uses these in turn. The table holds each state's offset in the queue, plus one. */
const queue = new Int32Array(2 ** 20);
const table = new Int32Array(2 ** 15);

/** The state that is being worked on. One reader for all searches keeps the calls to it cheap. */
let state = new Int16Array();
/** The same state with two slots in a word, as the queue holds it. */
let words = new Int32Array();
const read: Read = (slot) => state[slot];

class ShortSearch {
  private readonly graphs: readonly Graph[];
  private readonly slots: number;
  private readonly room: number;
  private end = 0;

  constructor(model: Model, isEager: IsEager, maxStates: number) {
    this.graphs = model.processes.map((process) => graphOf(process, model, isEager));
    const initial = slotsOf(model).initialState();
    this.slots = initial.length;
    words = new Int32Array(Math.ceil(initial.length / 2));
    state = new Int16Array(words.buffer);
    state.set(initial);
    this.room = Math.min(queue.length, words.length * Math.min(maxStates, MOST_STATES));
    if (this.graphs.some(({ nodes }) => nodes.length >= 2 ** 15)) giveUp();
    table.fill(0);
  }

  run(): Deadlocks {
    const width = words.length;
    const deadlocks: State[] = [];
    this.settle();
    for (let at = 0; at < this.end; at += width) if (!this.expand(at)) deadlocks.push(this.copy());
    return { deadlocks, states: this.end / width };
  }

  /** Returns whether the state has a successor. */
  private expand(at: number): boolean {
    let moved = false;
    this.load(at);
    for (const { slot, nodes } of this.graphs) {
      for (const edge of nodes[state[slot]].others) {
        if (edge.guard?.(read) === 0) continue;
        fire(slot, edge);
        this.settle();
        this.load(at);
        moved = true;
      }
    }
    return moved;
  }

  /** Takes every eager step at once, and stores only the state that has none left. */
  private settle(): void {
    for (const { slot, nodes } of this.graphs) {
      for (let steps = 0; stepEagerly(slot, nodes[state[slot]]);) if (++steps > LONGEST_CHAIN) giveUp();
    }
    const width = words.length;
    let hash = 0;
    for (let i = 0; i < width; i++) hash = Math.imul(hash ^ (hash >>> 15) ^ words[i], 0x9e3779b1);
    let cell = hash >>> Math.clz32(table.length - 1);
    for (; table[cell] !== 0; cell = (cell + 1) & (table.length - 1)) if (this.isAt(table[cell] - 1)) return;
    if (this.end + width > this.room) giveUp();
    table[cell] = this.end + 1;
    for (let i = 0; i < width; i++) queue[this.end++] = words[i];
  }

  private isAt(at: number): boolean {
    for (let i = 0; i < words.length; i++) if (words[i] !== queue[at + i]) return false;
    return true;
  }

  private load(at: number): void {
    for (let i = 0; i < words.length; i++) words[i] = queue[at + i];
  }

  private copy(): State {
    const values: number[] = [];
    for (let i = 0; i < this.slots; i++) values.push(state[i]);
    return values;
  }
}

function stepEagerly(slot: number, { bounds, eager }: Node): boolean {
  for (const bound of bounds) if (!bound(read)) giveUp();
  for (const edge of eager) {
    if (edge.guard?.(read) === 0) continue;
    fire(slot, edge);
    return true;
  }
  return false;
}

function fire(slot: number, { to, effect }: Edge): void {
  state[slot] = to;
  for (let i = 0; i < effect.length; i++) {
    const { slot: target, source, value, min, max } = effect[i];
    const result = value === undefined ? state[source] : typeof value === "number" ? value : value(read);
    if (result < min || result > max) giveUp();
    state[typeof target === "number" ? target : target(read)] = result;
  }
}

function giveUp(): never {
  throw new Fault("this takes the checker");
}

function graphOf(process: Process, model: Model, isEager: IsEager): Graph {
  const slots = slotsOf(model);
  const { slot, stateIndex } = slots.process(process.name);
  const nodes = process.states.map((): Node => ({ bounds: [], eager: [], others: [] }));
  for (const { state, condition } of process.bounds)
    nodes[stateIndex.get(state)!].bounds.push(meaningOf(condition, slots));
  for (const transition of process.transitions) {
    const { from, to, guard, effect } = transition;
    const { eager, others } = nodes[stateIndex.get(from)!];
    (isEager(transition) ? eager : others).push({
      guard: guard && meaningOf(guard, slots),
      to: stateIndex.get(to)!,
      effect: effect.map((assignment) => writeOf(assignment, slots)),
    });
  }
  return { slot, nodes };
}

function writeOf({ target, value }: Assignment, slots: Slots): Write {
  const entry = slots.variable(target);
  const { min, max } = TYPE_RANGE[entry.variable.type];
  const slot = fixedSlot(target, entry) ?? slotOf(target, slots);
  const source = value.kind === "variable" ? fixedSlot(value, slots.variable(value)) : undefined;
  if (source !== undefined) return { slot, source, value: undefined, min, max };
  return { slot, source: 0, value: value.kind === "literal" ? value.value : meaningOf(value, slots), min, max };
}
