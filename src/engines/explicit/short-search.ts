/**
 * The deadlocks of a small model, without compiling it. Most litmus tests have a few hundred states, and compiling one takes
 * longer than searching it this way. The model has no channels, committed states or property process.
 */
import { TRUE } from "../../model/build.js";
import type { Model, Process, Transition } from "../../model/model.js";
import { slotsOf, type State } from "../../model/slots.js";
import { catchFault, Fault, type Meaning, meaningOf, type Read, slotOf, storing } from "../../semantics/evaluate.js";

export interface Deadlocks {
  readonly deadlocks: State[];
  readonly states: number;
}

/** Says that a transition, once enabled, is its process's only step, and commutes with every step of the others. */
export type IsEager = (transition: Transition) => boolean;

/** Gives up at a run-time error, at a broken bound, and once the model proves not to be small. */
export function shortSearch(model: Model, isEager: IsEager, maxStates = Infinity): Deadlocks | undefined {
  const result = catchFault(() => new ShortSearch(model, isEager, maxStates).run());
  return result instanceof Fault ? undefined : result;
}

interface Edge {
  readonly guard: Meaning;
  readonly to: number;
  readonly effect: readonly { readonly slot: Meaning; readonly value: Meaning; stored(value: number): number }[];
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
const queue = new Int16Array(2 ** 21);
const table = new Int32Array(2 ** 15);

/** The state that is being worked on. One reader for all searches keeps the calls to it cheap. */
let state = new Int16Array();
const read: Read = (slot) => state[slot];

class ShortSearch {
  private readonly graphs: readonly Graph[];
  private readonly room: number;
  private end = 0;

  constructor(model: Model, isEager: IsEager, maxStates: number) {
    this.graphs = model.processes.map((process) => graphOf(process, model, isEager));
    state = new Int16Array(slotsOf(model).initialState());
    this.room = Math.min(queue.length, state.length * Math.min(maxStates, MOST_STATES));
    if (this.graphs.some(({ nodes }) => nodes.length >= 2 ** 15)) giveUp();
    table.fill(0);
  }

  run(): Deadlocks {
    const width = state.length;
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
        if (!edge.guard(read)) continue;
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
    let hash = 0;
    for (let i = 0; i < state.length; i++) hash = Math.imul(hash ^ state[i], 0x9e3779b1) + 1;
    let cell = hash >>> Math.clz32(table.length - 1);
    for (; table[cell] !== 0; cell = (cell + 1) & (table.length - 1)) if (this.isAt(table[cell] - 1)) return;
    if (this.end + state.length > this.room) giveUp();
    table[cell] = this.end + 1;
    queue.set(state, this.end);
    this.end += state.length;
  }

  private isAt(at: number): boolean {
    for (let i = 0; i < state.length; i++) if (state[i] !== queue[at + i]) return false;
    return true;
  }

  private load(at: number): void {
    for (let i = 0; i < state.length; i++) state[i] = queue[at + i];
  }

  private copy(): State {
    const values: number[] = [];
    for (let i = 0; i < state.length; i++) values.push(state[i]);
    return values;
  }
}

function stepEagerly(slot: number, { bounds, eager }: Node): boolean {
  for (const bound of bounds) if (!bound(read)) giveUp();
  for (const edge of eager) {
    if (!edge.guard(read)) continue;
    fire(slot, edge);
    return true;
  }
  return false;
}

function fire(slot: number, { to, effect }: Edge): void {
  state[slot] = to;
  for (const { slot: target, value, stored } of effect) state[target(read)] = stored(value(read));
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
    const { from, to, guard = TRUE, effect } = transition;
    const { eager, others } = nodes[stateIndex.get(from)!];
    (isEager(transition) ? eager : others).push({
      guard: meaningOf(guard, slots),
      to: stateIndex.get(to)!,
      effect: effect.map(({ target, value }) => ({
        slot: slotOf(target, slots),
        value: meaningOf(value, slots),
        stored: storing(target, model),
      })),
    });
  }
  return { slot, nodes };
}
