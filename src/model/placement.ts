import type { Model, Process, Transition } from "./model.js";
import { isGlobal, targets } from "./traverse.js";

export type Memory = "sc" | "tso" | "pso";

/** A transition of the user's model. `transition` counts from 1 within its process, in source order. */
interface Site {
  readonly process: string;
  readonly transition: number;
}

export type PlacementItem =
  /** The transition's writes to this global bypass the buffer. An array counts as one variable. */
  | (Site & { readonly kind: "atomic"; readonly variable: string })
  /** The transition waits until its process has no pending store. */
  | (Site & { readonly kind: "fence" })
  /** Stores issued before the transition reach memory before those issued by it or after it. */
  | (Site & { readonly kind: "sfence" });

export type Placement = readonly PlacementItem[];

/** Every item of these kinds that could be placed, in source order. */
export function sites(model: Model, kinds: readonly PlacementItem["kind"][]): PlacementItem[] {
  return model.processes.flatMap(({ transitions }) => transitions.flatMap((transition) => sitesOn(transition, kinds)));
}

export function sitesOn(on: Transition, kinds: readonly PlacementItem["kind"][]): PlacementItem[] {
  if (on.origin.kind !== "user") return [];
  const { process, transition } = on.origin;
  const written = new Set(
    targets(on)
      .filter(isGlobal)
      .map(({ name }) => name),
  );
  return kinds.flatMap((kind): PlacementItem[] =>
    kind === "atomic"
      ? [...written].map((variable) => ({ kind, process, transition, variable }))
      : [{ kind, process, transition }],
  );
}

/** Equal for equal items, and the item's line in a placement file. */
export function itemKey(item: PlacementItem): string {
  return `${item.kind} ${item.kind === "atomic" ? `${item.variable} ` : ""}${item.process}:${item.transition}`;
}

/** A process's transitions by the numbers that placements use. */
export function userTransitions({ transitions }: Process): ReadonlyMap<number, Transition> {
  return new Map(transitions.flatMap((t) => (t.origin.kind === "user" ? [[t.origin.transition, t] as const] : [])));
}
