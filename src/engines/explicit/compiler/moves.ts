// The code of one process's part in a step. It changes the successor at OUT, as the interpreter's `execute` does.

import { wrap } from "../../../model/arithmetic.js";
import type { Expr, VariableRef } from "../../../model/expression.js";
import type { Assignment } from "../../../model/model.js";
import type { Move } from "../../../semantics/interpreter.js";
import * as w from "../wasm/instructions.js";
import type { Code } from "../wasm/instructions.js";
import type { Context } from "./context.js";
import { cast, type Place } from "./fields.js";
import { OUT } from "./module.js";

/** A move that needs no partner. */
export function single(context: Context, move: Move): Code {
  const { sync } = move.transition;
  if (!sync || context.slots.channel(sync.channel).channel.capacity === 0) return advance(context, move);
  const transfer =
    sync.kind === "send" ? enqueue(context, sync.channel, sync.values) : dequeue(context, sync.channel, sync.targets);
  return [transfer, advance(context, move)];
}

export function advance(context: Context, { process, transition }: Move): Code {
  const { slot, stateIndex } = context.slots.process(process.name);
  return [
    transition.to === transition.from ? [] : context.fields.writeConstant(slot, stateIndex.get(transition.to)!),
    context.module.sequence(transition.effect.map((step) => assignment(context, step))),
    (transition.marks ?? []).map((set) => mark(context, OUT.get, set)),
  ];
}

export function mark({ layout }: Context, record: Code, set: number): Code {
  const offset = 4 * (layout.width + (set >> 5));
  return w.store(record, offset, w.or(w.load(record, offset), w.constant(1 << set)));
}

export function sent(context: Context, channel: string, value: Expr, field: number): Code {
  const type = context.slots.channel(channel).channel.types?.[field];
  return type ? cast(context.value(value, OUT), type) : context.value(value, OUT);
}

/** Finds all the targets first, and then stores one value after another. */
export function receive(context: Context, targets: readonly VariableRef[], valueOf: (field: number) => Code): Code {
  const places = targets.map((target, field) => find(context, target, field));
  return [
    places.map(({ code }) => code),
    places.map(({ place }, field) => store(context, targets[field], place, valueOf(field))),
  ];
}

function assignment(context: Context, { target, value }: Assignment): Code {
  const { code, place } = find(context, target, 0);
  const term = context.terms.of(value);
  if (typeof place !== "number" || term.kind !== "constant") {
    return [code, store(context, target, place, context.values.of(term, OUT))];
  }
  const { type } = context.slots.variable(target).variable;
  return context.fields.writeConstant(
    place,
    context.model.overflow === "wrap" ? wrap(term.value, type) : term.value,
    type,
  );
}

function store({ model, slots, fields }: Context, target: VariableRef, place: Place, value: Code): Code {
  const { type } = slots.variable(target).variable;
  return fields.write(place, model.overflow === "wrap" ? cast(value, type) : value, type);
}

function find(
  { terms, values, fields, module }: Context,
  target: VariableRef,
  spare: number,
): { code: Code; place: Place } {
  const term = terms.of(target);
  if (term.kind === "slot") return { code: [], place: term.slot };
  if (term.kind !== "element") throw new Error("A constant is assigned.");
  const place = module.spare(spare);
  return { code: place.set(fields.descriptor(term.slot, values.index(term.operands[0], term.length, OUT))), place };
}

function enqueue(context: Context, channel: string, values: readonly Expr[]): Code {
  const { fields } = context;
  const { slot } = context.slots.channel(channel);
  const length = fields.read(OUT, slot);
  const place = context.module.spare(0);
  const transfer = values.map((value, field) => [
    place.set(fields.descriptor(slot + 1 + field, w.mul(length, w.constant(values.length)))),
    fields.write(place, sent(context, channel, value, field)),
  ]);
  return [transfer, fields.write(slot, w.plus(length, 1))];
}

function dequeue(context: Context, channel: string, targets: readonly VariableRef[]): Code {
  const { fields, module } = context;
  const { slot } = context.slots.channel(channel);
  const size = targets.length;
  const length = fields.read(OUT, slot);
  const [cell, from, to] = [0, 1, 2].map((index) => module.spare(index));
  const lastMessage = w.mul(length, w.constant(size));
  const shiftCell = [
    to.set(fields.descriptor(slot + 1, cell.get)),
    from.set(fields.descriptor(slot + 1 + size, cell.get)),
    fields.write(to, w.choose(w.below(cell.get, lastMessage), fields.read(OUT, from), w.constant(0))),
    cell.set(w.plus(cell.get, 1)),
  ];
  const shiftAll = [cell.set(w.constant(0)), w.doWhile(shiftCell, w.below(cell.get, w.plus(lastMessage, size)))];
  return [
    receive(context, targets, (field) => fields.read(OUT, slot + 1 + field)),
    fields.write(slot, w.plus(length, -1)),
    shiftAll,
  ];
}
