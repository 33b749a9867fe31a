import type { Expr, VariableRef } from "./expression.js";
import { flatMap } from "./lists.js";
import type { Model, Process, Transition } from "./model.js";

export function children(expr: Expr): readonly Expr[] {
  switch (expr.kind) {
    case "variable":
      return expr.index ? [expr.index] : [];
    case "unary":
      return [expr.operand];
    case "binary":
      return [expr.left, expr.right];
    case "conditional":
      return [expr.test, expr.whenTrue, expr.whenFalse];
    default:
      return [];
  }
}

/** Rebuilds a node over new children. It is the same object if none changed, which keeps shared subtrees shared. */
export function mapChildren(expr: Expr, map: (child: Expr) => Expr): Expr {
  const before = children(expr);
  if (before.length === 0) return expr;
  const after = before.map((child) => map(child));
  if (after.every((child, i) => child === before[i])) return expr;
  switch (expr.kind) {
    case "variable":
      return { ...expr, index: after[0] };
    case "unary":
      return { ...expr, operand: after[0] };
    case "binary":
      return { ...expr, left: after[0], right: after[1] };
    case "conditional":
      return { ...expr, test: after[0], whenTrue: after[1], whenFalse: after[2] };
    default:
      return expr;
  }
}

/** Rewrites from the leaves up. */
export function rewrite(expr: Expr, rule: (node: Expr) => Expr): Expr {
  return rule(mapChildren(expr, (child) => rewrite(child, rule)));
}

/** Every node, parents first. */
export function subexpressions(expr: Expr, into: Expr[] = []): Expr[] {
  into.push(expr);
  for (const child of children(expr)) subexpressions(child, into);
  return into;
}

/** The operands of a conjunction, in the order of evaluation. */
export function conjuncts(expr: Expr | undefined, into: Expr[] = []): Expr[] {
  if (expr?.kind === "binary" && expr.operator === "and") conjuncts(expr.right, conjuncts(expr.left, into));
  else if (expr) into.push(expr);
  return into;
}

/** What a transition stores to, in order: its `?` targets, then its effect's. */
export function targets({ sync, effect }: Transition): VariableRef[] {
  const assigned = effect.map(({ target }) => target);
  return sync?.kind === "receive" ? [...sync.targets, ...assigned] : assigned;
}

/** What a transition evaluates: guard, sent values, assigned values and the indices of targets. */
export function expressions(transition: Transition): Expr[] {
  const { guard, sync, effect } = transition;
  return [
    ...(guard ? [guard] : []),
    ...(sync?.kind === "send" ? sync.values : []),
    ...effect.map(({ value }) => value),
    ...flatMap(targets(transition), children),
  ];
}

/** Replaces each of a transition's `expressions`. */
export function mapExpressions(transition: Transition, map: (expr: Expr) => Expr): Transition {
  const { guard, sync, effect } = transition;
  const mapIndex = (target: VariableRef): VariableRef =>
    target.index ? { ...target, index: map(target.index) } : target;
  return {
    ...transition,
    guard: guard && map(guard),
    sync:
      sync?.kind === "send"
        ? { ...sync, values: sync.values.map((value) => map(value)) }
        : sync && { ...sync, targets: sync.targets.map(mapIndex) },
    effect: effect.map((step) => ({ ...step, target: mapIndex(step.target), value: map(step.value) })),
  };
}

export function mapTransitions(process: Process, map: (transition: Transition) => Transition | Transition[]): Process {
  return { ...process, transitions: process.transitions.flatMap((transition) => map(transition)) };
}

/** Maps the system's processes, and leaves the property process alone. */
export function mapProcesses(model: Model, map: (process: Process) => Process): Model {
  return { ...model, processes: model.processes.map((process) => map(process)) };
}

/** The system's processes, then the property process if there is one. */
export function allProcesses(model: Model): readonly Process[] {
  return model.property ? [...model.processes, model.property] : model.processes;
}

/** A process's transitions by source state. Every state has an entry. */
export function outgoing(process: Process): ReadonlyMap<string, readonly Transition[]> {
  const bySource = new Map(process.states.map((state): [string, Transition[]] => [state, []]));
  for (const transition of process.transitions) bySource.get(transition.from)!.push(transition);
  return bySource;
}

export function isGlobal(node: Expr): node is VariableRef {
  return node.kind === "variable" && node.process === undefined;
}
