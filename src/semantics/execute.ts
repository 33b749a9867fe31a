import { wrap } from "../model/arithmetic.js";
import type { Expr, VariableRef } from "../model/expression.js";
import type { Model, Process, Transition } from "../model/model.js";
import { conflictingGlobal } from "../model/rendezvous.js";
import { type Slots, slotsOf, type State } from "../model/slots.js";
import { evaluate, Fault, type Read, slotOf, storing } from "./evaluate.js";

export interface Move {
  readonly process: Process;
  readonly transition: Transition;
}

export function movesOf(process: Process): Move[] {
  return process.transitions.map((transition) => ({ process, transition }));
}

export interface Step {
  /** One move; or a sender's, then a receiver's; or none, when a deadlocked system stutters. */
  readonly moves: readonly Move[];
  /** The property process's part, in a product. */
  readonly property?: Move;
  /** In a run of a timed model, a step without moves may let this much time pass. */
  readonly delay?: number;
}

/** How a move reaches the slots. Replace it to watch accesses or to redirect them. */
export interface Access {
  read(state: State, slot: number, move: Move): number;
  /** `target` is given for a variable, and absent for a control state or a channel. */
  write(state: number[], slot: number, value: number, move: Move, target?: VariableRef): void;
}

export const DIRECT: Access = {
  read: (state, slot) => state[slot],
  write: (state, slot, value) => void (state[slot] = value),
};

/** The state after a step, whose guards the caller has tested. Throws a `Fault`. */
export function execute(model: Model, before: State, { moves, property }: Step, access: Access): State {
  const execution = new Execution(model, [...before], access);
  if (moves.length === 2) execution.rendezvous(moves[0], moves[1]);
  else if (moves.length === 1) execution.single(moves[0]);
  if (property) execution.advance(property);
  return execution.state;
}

class Execution {
  private readonly slots: Slots;

  constructor(
    private readonly model: Model,
    readonly state: number[],
    private readonly access: Access,
  ) {
    this.slots = slotsOf(model);
  }

  rendezvous(sender: Move, receiver: Move): void {
    const { sync } = sender.transition;
    const conflict = conflictingGlobal(sender.transition, receiver.transition);
    if (conflict) throw new Fault(`both sides of a rendezvous assign ${conflict}`, sender.transition.position);
    if (sync?.kind === "send") this.receive(receiver, (field) => this.sent(sender, sync.channel, sync.values, field));
    this.advance(receiver);
    this.advance(sender);
  }

  single(move: Move): void {
    const { sync } = move.transition;
    if (sync && this.slots.channel(sync.channel).channel.capacity > 0) {
      if (sync.kind === "send") this.enqueue(move, sync.channel, sync.values);
      else this.dequeue(move, sync.channel);
    }
    this.advance(move);
  }

  /** The process reaches its target state first, and then runs its effect from left to right. */
  advance(move: Move): void {
    const { slot, stateIndex } = this.slots.process(move.process.name);
    this.access.write(this.state, slot, stateIndex.get(move.transition.to)!, move);
    for (const { target, value } of move.transition.effect) {
      this.store(move, target, this.slotOf(move, target), evaluate(value, this.slots, this.reader(move)));
    }
  }

  private enqueue(move: Move, name: string, values: readonly Expr[]): void {
    const { slot } = this.slots.channel(name);
    const length = this.reader(move)(slot);
    const message = values.map((_, field) => this.sent(move, name, values, field));
    message.forEach((value, field) =>
      this.access.write(this.state, slot + 1 + length * values.length + field, value, move),
    );
    this.access.write(this.state, slot, length + 1, move);
  }

  private dequeue(move: Move, name: string): void {
    const { channel, slot } = this.slots.channel(name);
    const read = this.reader(move);
    const fields = channel.types!.length;
    const last = slot + channel.capacity * fields;
    this.receive(move, (field) => read(slot + 1 + field));
    for (let cell = slot + 1; cell <= last; cell++) {
      this.access.write(this.state, cell, cell + fields <= last ? read(cell + fields) : 0, move);
    }
    this.access.write(this.state, slot, read(slot) - 1, move);
  }

  private sent(move: Move, channel: string, values: readonly Expr[], field: number): number {
    const value = evaluate(values[field], this.slots, this.reader(move));
    const type = this.slots.channel(channel).channel.types?.[field];
    return type ? wrap(value, type) : value;
  }

  /** Indices are read in the old state, but each value only after the one before it has been stored. */
  private receive(move: Move, valueOf: (field: number) => number): void {
    const { sync } = move.transition;
    if (sync?.kind !== "receive") return;
    const slots = sync.targets.map((target) => this.slotOf(move, target));
    sync.targets.forEach((target, field) => this.store(move, target, slots[field], valueOf(field)));
  }

  private store(move: Move, target: VariableRef, slot: number, value: number): void {
    this.access.write(this.state, slot, storing(target, this.model)(value), move, target);
  }

  private slotOf(move: Move, target: VariableRef): number {
    return slotOf(target, this.slots)(this.reader(move));
  }

  private reader(move: Move): Read {
    return (slot) => this.access.read(this.state, slot, move);
  }
}
