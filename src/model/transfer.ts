import type { Expr, VariableRef } from "./expression.js";
import type { Transition } from "./model.js";
import { children, expressions, subexpressions, targets } from "./traverse.js";

/** What a transition's transfer reads: the values that it sends, or the indices of its `?` targets. */
export function transferReads({ sync }: Transition): readonly Expr[] {
  return sync?.kind === "send" ? sync.values : (sync?.targets.flatMap(children) ?? []);
}

export function receivedBy({ sync }: Transition): readonly VariableRef[] {
  return sync?.kind === "receive" ? sync.targets : [];
}

/** The first of the variables that the expressions mention. An array counts as one variable. */
export function firstMentioned(variables: readonly VariableRef[], roots: readonly Expr[]): VariableRef | undefined {
  const mentioned = variablesIn(roots);
  return variables.find(({ process, name }) => mentioned.some((one) => one.process === process && one.name === name));
}

/** A variable that one of the transfer and the effect writes, and the other uses. */
export function orderDependence(transition: Transition): VariableRef | undefined {
  const effect = { ...transition, guard: undefined, sync: undefined };
  const received = receivedBy(transition);
  const written = targets(effect).map((target) => ({ ...target, index: undefined }));
  return (
    firstMentioned([...received, ...variablesIn(transferReads(transition))], written) ??
    firstMentioned(received, expressions(effect))
  );
}

/** Whether the index of a `?` target reads what an earlier target of the same message stores to. */
export function indexReadsEarlier(received: readonly VariableRef[], field: number): boolean {
  return firstMentioned(received.slice(0, field), children(received[field])) !== undefined;
}

function variablesIn(roots: readonly Expr[]): VariableRef[] {
  return roots.flatMap((root) => subexpressions(root)).filter((node) => node.kind === "variable");
}
