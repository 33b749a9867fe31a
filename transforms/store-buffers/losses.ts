// Under PSO a replaced or discarded value never reaches memory. On hardware it would, if only just before the value that
// took its place. No process need look at that moment, but a temporal property sees every state.

import { expressions, subexpressions } from "../../src/model/traverse.js";
import type { Obligation } from "../../src/pipeline/obligations.js";
import { keepFor } from "../../src/pipeline/passes.js";
import type { Loss, Story } from "../../src/results/story.js";
import { isGlobal } from "./indices.js";

export interface Sensitivity {
  /** The globals whose lost values the property could notice. */
  readonly globals: ReadonlySet<string>;
  notices(global: string, lost: number, successor: number): boolean;
}

/** A property that counts steps misses every flush that does not happen. */
export function sensitivityOf(obligation: Obligation): Sensitivity {
  const { temporal } = keepFor(obligation);
  const counts = temporal?.stutterInvariant === false;
  const everything = obligation.model.variables.map(({ name }) => name);
  const globals = new Set(counts ? everything : temporal ? observedGlobals(obligation) : []);
  return { globals, notices: (global, lost, successor) => globals.has(global) && (counts || lost !== successor) };
}

export function observedGlobals(obligation: Obligation): Set<string> {
  const watched = [
    ...keepFor(obligation).observed,
    ...(obligation.model.property?.transitions.flatMap(expressions) ?? []),
  ];
  return new Set(watched.flatMap((expr) => subexpressions(expr).filter(isGlobal)).map(({ name }) => name));
}

/** The kind of loss for which hardware might not show the violation. Only "replaced" can end with deeper buffers. */
export type Doubt = Loss["how"];

export function doubtAbout({ kind, prefix, cycle }: Story, { notices }: Sensitivity): Doubt | undefined {
  if (kind !== "ltl") return undefined;
  const noticed = [...prefix, ...cycle].flatMap((event) =>
    event.kind !== "step"
      ? []
      : event.lost.filter(({ store: { process, variable, location, value } }) => {
          const successor = event.writes.findLast((write) => write.process === process && write.location === location);
          return notices(variable, value, successor!.value);
        }),
  );
  return (noticed.find(({ how }) => how === "replaced") ?? noticed.at(0))?.how;
}
