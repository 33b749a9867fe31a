import { fits, TYPE_RANGE } from "../../model/arithmetic.js";
import type { Expr, VariableRef } from "../../model/expression.js";
import type { Model, Process, Transition, Type } from "../../model/model.js";
import { conflictingGlobal } from "../../model/rendezvous.js";
import type { Expressions } from "./expressions.js";

export interface Move {
  readonly process: Process;
  readonly transition: Transition;
}

/** A value as Promela text, with the checks that must precede it, and the narrowest type that surely holds it. */
interface Value {
  readonly text: string;
  readonly checks: readonly string[];
  readonly type?: Type;
}

/** Writes what a step does, in the interpreter's order. Each run-time error is an assertion before its statement. */
export class Statements {
  /** The temporaries in use, which are no part of the state. */
  readonly temporaries = new Set<string>();

  constructor(
    private readonly model: Model,
    private readonly expressions: Expressions,
  ) {}

  /** A move without a channel, or on a buffered one. */
  single(move: Move): string[] {
    const { sync } = move.transition;
    if (!sync) return this.advance(move);
    const channel = this.expressions.names.channel(sync.channel);
    if (sync.kind === "send") {
      const values = this.sent(move.transition);
      const send = `${channel}!${values.map(({ text }) => text).join(", ")}`;
      return [...values.flatMap(({ checks }) => checks), send, ...this.advance(move)];
    }
    const { types } = this.expressions.slots.channel(sync.channel).channel;
    const fields = types!.map((type, i) => ({ text: this.temporary(`field${i}`), checks: [], type }));
    const receive = `${channel}?${fields.map(({ text }) => text).join(", ")}`;
    return [receive, ...this.receive(move.transition, fields), ...this.advance(move)];
  }

  rendezvous(sender: Move, receiver: Move): string[] {
    if (conflictingGlobal(sender.transition, receiver.transition)) return ["assert(false)"];
    const transfer = this.receive(receiver.transition, this.sent(sender.transition));
    return [...transfer, ...this.advance(receiver), ...this.advance(sender)];
  }

  advance({ process, transition }: Move): string[] {
    const { names } = this.expressions;
    const { from, to } = transition;
    const jump = from === to ? [] : [`${names.control(process.name)} = ${names.state(process.name, to)}`];
    return [...jump, ...this.effect(transition)];
  }

  effect({ effect }: Transition): string[] {
    return effect.flatMap(({ target, value }) => [
      ...this.expressions.checks(target),
      ...this.store(this.expressions.target(target), this.typeOf(target), this.value(value)),
    ]);
  }

  private sent({ sync }: Transition): Value[] {
    if (sync?.kind !== "send") return [];
    const { types } = this.expressions.slots.channel(sync.channel).channel;
    return sync.values.map((expr, field) => (types ? cast(this.value(expr), types[field]) : this.value(expr)));
  }

  /** All indices are read before the first value is stored. */
  private receive({ sync }: Transition, values: readonly Value[]): string[] {
    if (sync?.kind !== "receive") return [];
    const before: string[] = [];
    const stores = sync.targets.flatMap((target, field) => {
      before.push(...this.expressions.checks(target));
      let text = this.expressions.target(target);
      if (field > 0 && target.index && target.index.kind !== "literal") {
        const index = this.temporary(`index${field}`);
        before.push(`${index} = ${this.expressions.print(target.index)}`);
        text = `${this.expressions.names.variable(target)}[${index}]`;
      }
      return this.store(text, this.typeOf(target), values[field]);
    });
    return [...before, ...stores];
  }

  private store(target: string, type: Type, value: Value): string[] {
    if (this.model.overflow === "wrap" || isWithin(value, type)) {
      return [...value.checks, `${target} = ${cast(value, type).text}`];
    }
    const wide = this.temporary("value");
    const { min, max } = TYPE_RANGE[type];
    const inRange = `assert(${min} <= ${wide} && ${wide} <= ${max})`;
    return [...value.checks, `${wide} = ${value.text}`, inRange, `${target} = ${wide}`];
  }

  private value(expr: Expr): Value {
    const { expressions } = this;
    return { text: expressions.operand(expr), checks: expressions.checks(expr), type: this.narrowest(expr) };
  }

  private narrowest(expr: Expr): Type | undefined {
    if (expr.kind === "literal") return (["byte", "int"] as const).find((type) => fits(expr.value, type));
    return expr.kind === "variable" ? this.typeOf(expr) : undefined;
  }

  private typeOf(reference: VariableRef): Type {
    return this.expressions.slots.variable(reference).variable.type;
  }

  private temporary(purpose: string): string {
    this.temporaries.add(`tmp_${purpose}`);
    return `tmp_${purpose}`;
  }
}

function isWithin(value: Value, type: Type): boolean {
  return value.type === type || value.type === "byte";
}

function cast(value: Value, type: Type): Value {
  if (isWithin(value, type)) return value;
  const text = type === "byte" ? `(${value.text} & 255)` : `(((${value.text} & 65535) ^ 32768) - 32768)`;
  return { ...value, text, type };
}
