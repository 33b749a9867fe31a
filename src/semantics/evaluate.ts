import { BINARY, TYPE_RANGE, UNARY, wrap } from "../model/arithmetic.js";
import type { Binary, Expr, VariableRef } from "../model/expression.js";
import type { Model, Variable } from "../model/model.js";
import { type Slots, slotsOf, type VariableEntry } from "../model/slots.js";
import type { Position } from "../model/source.js";
import { children } from "../model/traverse.js";

/** A run-time error of the model. It is thrown inside the interpreter, and returned from it. */
export class Fault {
  constructor(
    readonly message: string,
    readonly position?: Position,
  ) {}
}

export function catchFault<T>(action: () => T): T | Fault {
  try {
    return action();
  } catch (thrown) {
    if (thrown instanceof Fault) return thrown;
    throw thrown;
  }
}

export type Read = (slot: number) => number;

/** What an expression is worth in the state that `read` shows. Throws a `Fault` for a bad index or a division by zero. */
export type Meaning = (read: Read) => number;

const meanings = new WeakMap<Slots, WeakMap<Expr, Meaning>>();

export function evaluate(expr: Expr, slots: Slots, read: Read): number {
  let known = meanings.get(slots);
  if (!known) meanings.set(slots, (known = new WeakMap()));
  let meaning = known.get(expr);
  if (!meaning) known.set(expr, (meaning = meaningOf(expr, slots)));
  return meaning(read);
}

/** Looks the names up once, for a caller that keeps the result. */
export function meaningOf(expr: Expr, slots: Slots): Meaning {
  switch (expr.kind) {
    case "literal": {
      const { value } = expr;
      return () => value;
    }
    case "variable": {
      const entry = slots.variable(expr);
      const { variable, slot } = entry;
      const fixed = fixedSlot(expr, entry);
      if (fixed !== undefined) return (read) => read(fixed);
      const place = slotOf(expr, slots);
      return variable.constant ? (read) => variable.initial[place(read) - slot] : (read) => read(place(read));
    }
    case "state": {
      const { slot, stateIndex } = slots.process(expr.process);
      const index = stateIndex.get(expr.state);
      return (read) => (read(slot) === index ? 1 : 0);
    }
    case "length": {
      const { slot } = slots.channel(expr.channel);
      return (read) => read(slot);
    }
    case "unary": {
      const [apply, operand] = [UNARY[expr.operator], meaningOf(expr.operand, slots)];
      return (read) => apply(operand(read));
    }
    case "binary":
      return meaningOfBinary(expr, slots);
    case "conditional": {
      const [test, whenTrue, whenFalse] = children(expr).map((operand) => meaningOf(operand, slots));
      return (read) => choose(test(read), whenTrue(read), whenFalse(read));
    }
  }
}

function choose(test: number, whenTrue: number, whenFalse: number): number {
  return test ? whenTrue : whenFalse;
}

function meaningOfBinary({ operator, left, right, position }: Binary, slots: Slots): Meaning {
  const a = meaningOf(left, slots);
  const b = meaningOf(right, slots);
  if (operator === "and") return (read) => (a(read) && b(read) ? 1 : 0);
  if (operator === "or") return (read) => (a(read) || b(read) ? 1 : 0);
  if (operator === "imply") return (read) => (!a(read) || b(read) ? 1 : 0);
  const apply = BINARY[operator];
  if (operator !== "/" && operator !== "%") return (read) => apply(a(read), b(read));
  return (read) => apply(a(read), b(read) || fail("division by zero", position));
}

/** The slot of a scalar, or of an element whose index is a literal within bounds. A constant has none. */
export function fixedSlot({ index }: VariableRef, { variable, slot }: VariableEntry): number | undefined {
  const element = !index ? 0 : index.kind === "literal" ? index.value : -1;
  return element >= 0 && element < variable.initial.length && !variable.constant ? slot + element : undefined;
}

/** The slot that a reference names. */
export function slotOf(reference: VariableRef, slots: Slots): Meaning {
  const { variable, slot } = slots.variable(reference);
  if (!reference.index) return () => slot;
  const index = meaningOf(reference.index, slots);
  const { length } = variable.initial;
  return (read) => {
    const element = index(read);
    if (element >= 0 && element < length) return slot + element;
    return fail(`index ${element} is outside ${nameOf(variable)}[0..${length - 1}]`, reference.position);
  };
}

/** What storing a value leaves in the target. */
export function storing(target: VariableRef, model: Model): (value: number) => number {
  const { variable } = slotsOf(model).variable(target);
  const { type } = variable;
  if (model.overflow === "wrap") return (value) => wrap(value, type);
  const { min, max } = TYPE_RANGE[type];
  return (value) =>
    value >= min && value <= max ? value : fail(`${value} does not fit ${type} ${nameOf(variable)}`, target.position);
}

/** A buffer's cell goes by the name of the variable that it serves. */
function nameOf({ name, origin }: Variable): string {
  return origin?.variable ?? name;
}

function fail(message: string, position?: Position): never {
  throw new Fault(message, position);
}
