import { fits, TYPE_RANGE } from "../../model/arithmetic.js";
import type { Expr, VariableRef } from "../../model/expression.js";
import type { Model, Transition, Type } from "../../model/model.js";
import { conflictingGlobal } from "../../model/rendezvous.js";
import { subexpressions } from "../../model/traverse.js";
import type { Move } from "../../semantics/interpreter.js";
import type { Expressions } from "./expressions.js";

/** A value as Promela text, with the checks that must precede it, and the narrowest type that surely holds it. */
interface Value {
  readonly text: string;
  readonly checks: readonly string[];
  readonly type?: Type;
}

/** Writes what a step does, in the interpreter's order. Each run-time error is an assertion before its statement. */
export class Statements {
  /** The temporaries in use. Each is 0 between steps, so it adds no states. */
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
    return [
      receive,
      ...this.receive(move.transition, fields),
      ...fields.map(({ text }) => `${text} = 0`),
      ...this.advance(move),
    ];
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
    return effect.flatMap(({ target, value }) => this.assign([target], [this.value(value)]));
  }

  private sent({ sync }: Transition): Value[] {
    if (sync?.kind !== "send") return [];
    const { types } = this.expressions.slots.channel(sync.channel).channel;
    return sync.values.map((expr, field) => (types ? cast(this.value(expr), types[field]) : this.value(expr)));
  }

  private receive({ sync }: Transition, values: readonly Value[]): string[] {
    return sync?.kind === "receive" ? this.assign(sync.targets, values) : [];
  }

  /** All indices are read before the first value is stored. Spin also refuses a target such as `a[a[0]]`. */
  private assign(targets: readonly VariableRef[], values: readonly Value[]): string[] {
    const { expressions } = this;
    const before = expressions.checks(...targets);
    const after: string[] = [];
    const stores = targets.flatMap((target, i) => {
      const names = targets.slice(0, i + 1).map(({ name }) => name);
      const changes = (node: Expr): boolean => node.kind === "variable" && names.includes(node.name);
      let text = expressions.target(target);
      if (target.index && subexpressions(target.index).some(changes)) {
        const index = this.temporary(`index${i}`);
        before.push(`${index} = ${expressions.print(target.index)}`);
        after.push(`${index} = 0`);
        text = `${expressions.names.variable(target)}[${index}]`;
      }
      return this.store(text, this.typeOf(target), values[i]);
    });
    return [...before, ...stores, ...after];
  }

  private store(target: string, type: Type, value: Value): string[] {
    if (this.model.overflow === "wrap" || isWithin(value, type)) {
      return [...value.checks, `${target} = ${cast(value, type).text}`];
    }
    const wide = this.temporary("value");
    const { min, max } = TYPE_RANGE[type];
    const inRange = `assert(${min} <= ${wide} && ${wide} <= ${max})`;
    return [...value.checks, `${wide} = ${value.text}`, inRange, `${target} = ${wide}`, `${wide} = 0`];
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
