// The interpreter's `evaluate` and `execute`, on words of gates in place of numbers.

import { TYPE_RANGE } from "../model/arithmetic.js";
import type { Binary, Expr, VariableRef } from "../model/expression.js";
import type { Model } from "../model/model.js";
import { conflictingGlobal } from "../model/rendezvous.js";
import { receivedBy } from "../model/transfer.js";
import { children } from "../model/traverse.js";
import type { Move } from "../semantics/interpreter.js";
import { type Bit, HIGH, LOW, not } from "./aig.js";
import type { Cells } from "./cells.js";
import { cast, constant, constantOf, fromBit, type Word, type Words } from "./words.js";

export interface Context {
  readonly model: Model;
  readonly cells: Cells;
  readonly words: Words;
}

/** Runs one step, or evaluates one condition, beside a state that it leaves alone. */
export class Execution {
  /** The new values, by cell. */
  readonly written = new Map<number, Word>();
  /** High if a run-time error has been met. All else then means nothing. */
  fails: Bit = LOW;

  constructor(
    private readonly context: Context,
    private readonly before: readonly Word[],
  ) {}

  /** `reached` is low where a connective has decided without the expression, which then cannot fail. */
  truth(expr: Expr, reached: Bit = HIGH): Bit {
    return this.context.words.truth(this.value(expr, reached));
  }

  /** The transfer and the effects of a step of the system, whose guards the caller tests. */
  run(moves: readonly Move[]): void {
    const [first, receiver] = moves;
    const sync = first?.transition.sync;
    if (receiver) {
      if (conflictingGlobal(first.transition, receiver.transition)) this.fails = HIGH;
      this.receive(receiver, (field) => this.sent(first, field));
    } else if (sync && this.context.cells.slots.channel(sync.channel).channel.capacity > 0) {
      if (sync.kind === "send") this.enqueue(first, sync.channel);
      else this.dequeue(first, sync.channel);
    }
    for (const move of moves.toReversed()) this.advance(move);
  }

  advance({ process, transition: { from, to, effect } }: Move): void {
    const { cells } = this.context;
    if (from !== to) {
      this.written.set(cells.control(process.name, from), constant(0));
      this.written.set(cells.control(process.name, to), constant(1));
    }
    for (const { target, value } of effect) this.store(target, this.index(target), this.value(value));
  }

  private value(expr: Expr, reached: Bit = HIGH): Word {
    const { cells, words } = this.context;
    switch (expr.kind) {
      case "literal":
        return constant(expr.value);
      case "variable": {
        const { variable, slot } = cells.slots.variable(expr);
        const element = (i: number): Word => (variable.constant ? constant(variable.initial[i]) : this.read(slot + i));
        return words.select(this.index(expr, reached), variable.initial.length, element);
      }
      case "state":
        return this.read(cells.control(expr.process, expr.state));
      case "length":
        return this.read(cells.slots.channel(expr.channel).slot);
      case "unary":
        return words.unary(expr.operator, this.value(expr.operand, reached));
      case "binary":
        return this.binary(expr, reached);
      case "conditional": {
        const [test, whenTrue, whenFalse] = children(expr).map((operand) => this.value(operand, reached));
        return words.mux(words.truth(test), whenTrue, whenFalse);
      }
    }
  }

  private binary({ operator, left, right }: Binary, reached: Bit): Word {
    const { words } = this.context;
    const { aig } = words;
    const a = this.value(left, reached);
    if (operator === "and" || operator === "or" || operator === "imply") {
      const open = operator === "or" ? not(words.truth(a)) : words.truth(a);
      return fromBit(aig.mux(open, this.truth(right, aig.and(reached, open)), operator === "and" ? LOW : HIGH));
    }
    const b = this.value(right, reached);
    if (operator === "/" || operator === "%") this.require(words.truth(b), reached);
    return words.binary(operator, a, b);
  }

  private index(reference: VariableRef, reached: Bit = HIGH): Word {
    if (!reference.index) return constant(0);
    const { cells, words } = this.context;
    const index = this.value(reference.index, reached);
    this.require(not(words.less(index, constant(0))), reached);
    this.require(words.less(index, constant(cells.slots.variable(reference).variable.initial.length)), reached);
    return index;
  }

  private store(target: VariableRef, index: Word, value: Word): void {
    const { model, cells, words } = this.context;
    const { variable, slot } = cells.slots.variable(target);
    const stored = cast(TYPE_RANGE[variable.type], value);
    if (model.overflow === "error") this.require(words.equal(stored, value));
    this.writeAt(index, variable.initial.length, (i) => slot + i, stored);
  }

  private enqueue(move: Move, name: string): void {
    const { channel, slot } = this.context.cells.slots.channel(name);
    const length = this.read(slot);
    const message = channel.types!.map((_, field) => this.sent(move, field));
    message.forEach((value, field) =>
      this.writeAt(length, channel.capacity, (i) => slot + 1 + i * message.length + field, value),
    );
    this.written.set(slot, this.context.words.binary("+", length, constant(1)));
  }

  private dequeue(move: Move, name: string): void {
    const { channel, slot } = this.context.cells.slots.channel(name);
    const fields = channel.types!.length;
    const last = slot + channel.capacity * fields;
    this.receive(move, (field) => this.read(slot + 1 + field));
    for (let cell = slot + 1; cell <= last; cell++) {
      this.written.set(cell, cell + fields <= last ? this.read(cell + fields) : constant(0));
    }
    this.written.set(slot, this.context.words.binary("-", this.read(slot), constant(1)));
  }

  private sent({ transition: { sync } }: Move, field: number): Word {
    if (sync?.kind !== "send") throw new Error("Only a send has values.");
    const value = this.value(sync.values[field]);
    const type = this.context.cells.slots.channel(sync.channel).channel.types?.[field];
    return type ? cast(TYPE_RANGE[type], value) : value;
  }

  private receive({ transition }: Move, valueOf: (field: number) => Word): void {
    const targets = receivedBy(transition);
    const indices = targets.map((target) => this.index(target));
    targets.forEach((target, field) => this.store(target, indices[field], valueOf(field)));
  }

  private writeAt(index: Word, length: number, cellOf: (i: number) => number, value: Word): void {
    const { words } = this.context;
    const known = constantOf(index);
    for (let i = Math.max(0, known ?? 0); i < Math.min(length, (known ?? length) + 1); i++) {
      const hit = words.equal(index, constant(i));
      if (hit !== LOW) this.written.set(cellOf(i), words.mux(hit, value, this.read(cellOf(i))));
    }
  }

  private read(cell: number): Word {
    return this.written.get(cell) ?? this.before[cell];
  }

  private require(condition: Bit, reached: Bit = HIGH): void {
    const { aig } = this.context.words;
    this.fails = aig.or(this.fails, aig.and(reached, not(condition)));
  }
}
