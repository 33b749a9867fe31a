import { BINARY, UNARY } from "../model/arithmetic.js";
import type { Binary, Expr, VariableRef } from "../model/expression.js";
import type { Slots } from "../model/slots.js";
import type { Position } from "../model/source.js";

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

/** The value of an expression. Throws a `Fault` for a bad index or a division by zero. */
export function evaluate(expr: Expr, slots: Slots, read: Read): number {
  switch (expr.kind) {
    case "literal":
      return expr.value;
    case "variable": {
      const { variable, slot } = slots.variable(expr);
      const element = elementOf(expr, slots, read);
      return variable.constant ? variable.initial[element] : read(slot + element);
    }
    case "state": {
      const { slot, stateIndex } = slots.process(expr.process);
      return Number(read(slot) === stateIndex.get(expr.state));
    }
    case "length":
      return read(slots.channel(expr.channel).slot);
    case "unary":
      return UNARY[expr.operator](evaluate(expr.operand, slots, read));
    case "binary":
      return evaluateBinary(expr, slots, read);
    case "conditional": {
      const [test, whenTrue, whenFalse] = [expr.test, expr.whenTrue, expr.whenFalse].map((operand) =>
        evaluate(operand, slots, read),
      );
      return test ? whenTrue : whenFalse;
    }
  }
}

function evaluateBinary({ operator, left, right, position }: Binary, slots: Slots, read: Read): number {
  const a = evaluate(left, slots, read);
  if (operator === "and") return Number(a !== 0 && evaluate(right, slots, read) !== 0);
  if (operator === "or") return Number(a !== 0 || evaluate(right, slots, read) !== 0);
  if (operator === "imply") return Number(a === 0 || evaluate(right, slots, read) !== 0);
  const b = evaluate(right, slots, read);
  if (b === 0 && (operator === "/" || operator === "%")) throw new Fault("division by zero", position);
  return BINARY[operator](a, b);
}

/** Which element a reference names; 0 for a scalar. */
export function elementOf(reference: VariableRef, slots: Slots, read: Read): number {
  if (!reference.index) return 0;
  const index = evaluate(reference.index, slots, read);
  const { variable } = slots.variable(reference);
  const { length } = variable.initial;
  if (index >= 0 && index < length) return index;
  const name = variable.origin?.variable ?? variable.name;
  throw new Fault(`index ${index} is outside ${name}[0..${length - 1}]`, reference.position);
}
