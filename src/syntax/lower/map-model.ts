import type { Expr, VariableRef } from "../../model/expression.js";
import type { Model, Process, Transition, Variable } from "../../model/model.js";
import {
  allProcesses,
  expressions,
  mapExpressions,
  mapProcesses,
  mapTransitions,
  subexpressions,
} from "../../model/traverse.js";

/** Tells variables apart, whichever process they are used from. */
export function variableKey({ process, name }: Pick<VariableRef, "process" | "name">): string {
  return process === undefined ? name : `${process}->${name}`;
}

/** Maps the property process too. */
export function mapEveryProcess(model: Model, map: (process: Process) => Process): Model {
  return { ...mapProcesses(model, map), property: model.property && map(model.property) };
}

/** Maps the globals and every process's locals. */
export function mapVariables(model: Model, map: (variable: Variable, process?: string) => Variable): Model {
  const locals = (process: Process): Process => ({
    ...process,
    variables: process.variables.map((variable) => map(variable, process.name)),
  });
  return { ...mapEveryProcess(model, locals), variables: model.variables.map((variable) => map(variable)) };
}

/** Replaces what any process evaluates. */
export function mapModelExpressions(model: Model, map: (expr: Expr) => Expr): Model {
  return mapEveryProcess(model, (process) => mapProcessExpressions(process, map));
}

export function transitionsOf(model: Model): Transition[] {
  return allProcesses(model).flatMap(({ transitions }) => transitions);
}

/** Replaces what a process's transitions and assertions evaluate. */
export function mapProcessExpressions(process: Process, map: (expr: Expr) => Expr): Process {
  return {
    ...mapTransitions(process, (transition) => mapExpressions(transition, map)),
    assertions: process.assertions.map((assertion) => ({ ...assertion, condition: map(assertion.condition) })),
  };
}

/** Every node of what a process's transitions and assertions evaluate. */
export function nodesOf({ transitions, assertions }: Process): Expr[] {
  const nodes: Expr[] = [];
  for (const root of transitions.flatMap(expressions)) subexpressions(root, nodes);
  for (const { condition } of assertions) subexpressions(condition, nodes);
  return nodes;
}
