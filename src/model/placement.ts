import type { Expr } from "./expression.js";
import type { Model, Ordering, Process, Transition } from "./model.js";
import { type Slots, slotsOf } from "./slots.js";
import { isGlobal, targets } from "./traverse.js";

export type Memory = "sc" | "tso" | "pso";

/** A transition of the user's model. `transition` counts from 1 within its process, in source order. */
export interface Site {
  readonly process: string;
  readonly transition: number;
  /** For a fence within a step that is split: the part that it goes before, from 2 up. */
  readonly part?: number;
}

export type PlacementItem =
  /** The transition's writes to this global bypass the buffer. An array counts as one variable. */
  | (Site & { readonly kind: "atomic"; readonly variable: string })
  /** The transition waits until its process has no pending store. */
  | (Site & { readonly kind: "fence" })
  /** Stores issued before the transition reach memory before those issued by it or after it. */
  | (Site & { readonly kind: "sfence" });

export const KINDS = ["fence", "sfence", "atomic"] as const;

export type Placement = readonly PlacementItem[];

/** Whether the node is an access to memory that processes share. */
export function isShared(node: Expr, slots: Slots): boolean {
  if (!isGlobal(node)) return false;
  const { constant, ghost } = slots.variable(node).variable;
  return !constant && !ghost;
}

/** The shared variables that a transition writes, in order. */
export function sharedWrites(model: Model, transition: Transition): string[] {
  const shared = targets(transition).filter((target) => isShared(target, slotsOf(model)));
  return [...new Set(shared.map(({ name }) => name))];
}

/** Every item of these kinds that could be placed, in source order. */
export function sites(model: Model, kinds: readonly PlacementItem["kind"][]): PlacementItem[] {
  const transitions = model.processes.flatMap(({ transitions }) => transitions);
  return distinct(transitions.flatMap((transition) => sitesOn(model, transition, kinds)));
}

export function sitesOn(model: Model, on: Transition, kinds: readonly PlacementItem["kind"][]): PlacementItem[] {
  if (on.origin.kind !== "user" || on.origin.part === 0) return [];
  const { process, transition, part = 1 } = on.origin;
  return kinds.flatMap((kind): PlacementItem[] =>
    kind === "atomic"
      ? sharedWrites(model, on).map((variable) => ({ kind, process, transition, variable }))
      : [{ kind, process, transition, ...(part > 1 && { part }) }],
  );
}

/** The items that the model's annotations place. */
export function annotatedItems(model: Model): PlacementItem[] {
  const annotated = model.processes.flatMap(({ transitions }) => transitions.filter(({ orderings }) => orderings));
  return distinct(
    annotated.flatMap((transition) => sitesOn(model, transition, KINDS).filter((item) => places(transition, item))),
  );
}

/** Whether the transition's annotations amount to this item. */
export function places(
  { orderings = [] }: Transition,
  { kind, variable }: { kind: PlacementItem["kind"]; variable?: string },
): boolean {
  return orderings.some((ordering) => {
    if (ordering.kind === "locked") return kind !== "sfence";
    if (ordering.kind === "membarrier") return kind === "fence";
    return ordering.kind === kind && (ordering.kind === "atomic" ? ordering.variable === variable : !ordering.part);
  });
}

export function bears({ orderings }: Transition, kind: Ordering["kind"]): boolean {
  return orderings?.some((ordering) => ordering.kind === kind) ?? false;
}

/** The states in which the process may wait at a membarrier. */
export function barrierStates({ transitions }: Process): string[] {
  return [...new Set(transitions.filter((transition) => bears(transition, "membarrier")).map(({ from }) => from))];
}

export function hasMembarrier({ processes }: Model): boolean {
  return processes.some((process) => barrierStates(process).length > 0);
}

export function distinct(placement: Placement): PlacementItem[] {
  return [...new Map(placement.map((item) => [itemKey(item), item])).values()];
}

/** Equal for equal items, and the item's line in a placement file. */
export function itemKey(item: PlacementItem): string {
  if (item.kind === "atomic") return `atomic ${item.variable} ${item.process}:${item.transition}`;
  return `${item.kind} ${siteKey(item)}`;
}

export function siteKey({ process, transition, part = 1 }: Site): string {
  return `${process}:${transition}${part === 1 ? "" : `.${part}`}`;
}

/** The transitions that make up one of the user's: that one alone, unless it is split. */
export function partsOfStep({ transitions }: Process, number: number): Transition[] {
  return transitions.filter(({ origin }) => origin.kind === "user" && origin.transition === number);
}

/** A process's transitions by the numbers that placements use. The last part stands for a step that is split. */
export function userTransitions({ transitions }: Process): ReadonlyMap<number, Transition> {
  return new Map(transitions.flatMap((t) => (t.origin.kind === "user" ? [[t.origin.transition, t] as const] : [])));
}
