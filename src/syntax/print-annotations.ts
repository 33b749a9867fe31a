import type { Model, Ordering, Process, Transition } from "../model/model.js";
import { isGlobal, targets } from "../model/traverse.js";

export function directiveLines({ directives = [] }: Model): string[] {
  return directives.map(({ kind, text }) => `//@ ${kind} ${text.replace(/\s+/g, " ")}`.trimEnd());
}

export function endLines({ ends = [] }: Process): string[] {
  return ends.length > 0 ? [`//@ end ${ends.join(", ")}`] : [];
}

/** For after the opening brace, with the blank before it. A pass may have removed a write that was atomic. */
export function orderingsText(transition: Transition): string {
  const writes = (name: string): boolean => targets(transition).some((one) => isGlobal(one) && one.name === name);
  const kept = transition.orderings?.filter((one) => one.kind !== "atomic" || writes(one.variable)) ?? [];
  return kept.length > 0 ? ` /*@ ${[...new Set(kept.map(orderingText))].join("; ")} */` : "";
}

export function orderingText(ordering: Ordering): string {
  if (ordering.kind === "atomic") return `atomic ${ordering.variable}`;
  return "part" in ordering && ordering.part ? `${ordering.kind} ${ordering.part}` : ordering.kind;
}
