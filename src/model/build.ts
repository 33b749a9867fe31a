import type { BinaryOperator, Expr, Literal, VariableRef } from "./expression.js";
import type { Assignment, Model, Process, Transition } from "./model.js";

export function literal(value: number): Literal {
  return { kind: "literal", value };
}

export const TRUE = literal(1);
export const FALSE = literal(0);

export function globalRef(name: string, index?: Expr): VariableRef {
  return { kind: "variable", name, index };
}

export function localRef(process: string, name: string, index?: Expr): VariableRef {
  return { kind: "variable", process, name, index };
}

export function inState(process: string, state: string): Expr {
  return { kind: "state", process, state };
}

export function binary(left: Expr, operator: BinaryOperator, right: Expr): Expr {
  return { kind: "binary", operator, left, right };
}

export function conditional(test: Expr, whenTrue: Expr, whenFalse: Expr): Expr {
  return { kind: "conditional", test, whenTrue, whenFalse };
}

export function not(operand: Expr): Expr {
  return operand.kind === "literal" ? literal(Number(!operand.value)) : { kind: "unary", operator: "not", operand };
}

/** A conjunction, for use as a condition: its value need not be 0 or 1. Conditions that could fail are kept. */
export function all(conditions: readonly Expr[]): Expr {
  return connect("and", conditions, TRUE);
}

/** The disjunction that matches `all`. */
export function any(conditions: readonly Expr[]): Expr {
  return connect("or", conditions, FALSE);
}

function connect(operator: "and" | "or", conditions: readonly Expr[], neutral: Literal): Expr {
  let result: Expr | undefined;
  for (const condition of conditions) {
    const constant = condition.kind === "literal";
    if (constant && !condition.value === !neutral.value) continue;
    result = result ? binary(result, operator, condition) : condition;
    if (constant) break;
  }
  return result ?? neutral;
}

export function assign(target: VariableRef, value: Expr): Assignment {
  return { target, value };
}

/** Tests the condition before the guard, so that a transition which it holds back cannot fail either. */
export function strengthenGuard(transition: Transition, condition: Expr): Transition {
  const guard = all([condition, transition.guard ?? TRUE]);
  return guard === TRUE ? transition : { ...transition, guard };
}

export function buildProcess(parts: Pick<Process, "name" | "states"> & Partial<Process>): Process {
  const [initial] = parts.states;
  return {
    variables: [],
    accepting: [],
    committed: [],
    assertions: [],
    bounds: [],
    transitions: [],
    initial,
    ...parts,
  };
}

export function buildModel(parts: Pick<Model, "processes"> & Partial<Model>): Model {
  return { variables: [], channels: [], acceptance: [], overflow: "error", notes: [], ...parts };
}
