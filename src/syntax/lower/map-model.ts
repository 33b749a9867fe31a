import type { Expr, VariableRef } from "../../model/expression.js";
import type { Model, Process } from "../../model/model.js";
import { expressions, mapExpressions, mapProcesses, mapTransitions, subexpressions } from "../../model/traverse.js";

/** Tells variables apart, whichever process they are used from. */
export function variableKey({ process, name }: Pick<VariableRef, "process" | "name">): string {
  return process === undefined ? name : `${process}->${name}`;
}

/** Maps the property process too. */
export function mapEveryProcess(model: Model, map: (process: Process) => Process): Model {
  return { ...mapProcesses(model, map), property: model.property && map(model.property) };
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
