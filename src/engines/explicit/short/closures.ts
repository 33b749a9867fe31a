// Expressions and effects as closures over an unpacked state. They run slower than compiled code, but cost far less to make.

import { BINARY, TYPE_RANGE, UNARY } from "../../../model/arithmetic.js";
import type { Binary, Expr, VariableRef } from "../../../model/expression.js";
import type { Assignment } from "../../../model/model.js";
import type { Slots } from "../../../model/slots.js";
import { Fault } from "../../../semantics/evaluate.js";

/** Throws a `Fault` for a run-time error. */
export type Closure<T = number> = (state: Int16Array) => T;

export function valueOf(expr: Expr, slots: Slots): Closure {
  switch (expr.kind) {
    case "literal": {
      const { value } = expr;
      return () => value;
    }
    case "variable": {
      const { variable, slot } = slots.variable(expr);
      const element = elementOf(expr, variable.initial.length, slots);
      if (typeof element !== "number") {
        return variable.constant
          ? (state) => variable.initial[element(state)]
          : (state) => state[slot + element(state)];
      }
      const at = slot + element;
      return variable.constant ? () => variable.initial[element] : (state) => state[at];
    }
    case "unary": {
      const [apply, operand] = [UNARY[expr.operator], valueOf(expr.operand, slots)];
      return (state) => apply(operand(state));
    }
    case "binary":
      return binaryValue(expr, slots);
    case "conditional": {
      const [test, yes, no] = [
        valueOf(expr.test, slots),
        valueOf(expr.whenTrue, slots),
        valueOf(expr.whenFalse, slots),
      ];
      return (state) => choose(test(state), yes(state), no(state));
    }
    default:
      throw new Error(`A short search takes no expression of the kind ${expr.kind}.`);
  }
}

function choose(test: number, yes: number, no: number): number {
  return test ? yes : no;
}

function binaryValue({ operator, left, right }: Binary, slots: Slots): Closure {
  const a = valueOf(left, slots);
  const b = valueOf(right, slots);
  if (operator === "==") return (state) => (a(state) === b(state) ? 1 : 0);
  if (operator === "and") return (state) => (a(state) && b(state) ? 1 : 0);
  if (operator === "or") return (state) => (a(state) || b(state) ? 1 : 0);
  if (operator === "imply") return (state) => (!a(state) || b(state) ? 1 : 0);
  const apply = BINARY[operator];
  if (operator === "/" || operator === "%") return (state) => apply(a(state), b(state) || fail());
  return (state) => apply(a(state), b(state));
}

/** A number if it is the same in every state. */
function elementOf({ index }: VariableRef, length: number, slots: Slots): number | Closure {
  if (!index) return 0;
  if (index.kind === "literal" && index.value >= 0 && index.value < length) return index.value;
  const value = valueOf(index, slots);
  return (state) => within(value(state), 0, length - 1);
}

export function effectOf({ target, value }: Assignment, slots: Slots): Closure<unknown> {
  const { variable, slot } = slots.variable(target);
  const { min, max } = TYPE_RANGE[variable.type];
  const element = elementOf(target, variable.initial.length, slots);
  const compute = valueOf(value, slots);
  if (typeof element !== "number") return (state) => (state[slot + element(state)] = within(compute(state), min, max));
  const at = slot + element;
  return (state) => (state[at] = within(compute(state), min, max));
}

function within(value: number, min: number, max: number): number {
  return value >= min && value <= max ? value : fail();
}

function fail(): never {
  throw new Fault("run-time error");
}
