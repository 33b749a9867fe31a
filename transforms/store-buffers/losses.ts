// Under PSO a replaced or discarded value never reaches memory. On hardware it would, if only just before the value that
// took its place. No process need look at that moment, but a temporal property sees every state.

import { keepFor, type Obligation } from "../../src/analysis/obligation.js";
import { expressions, isGlobal, subexpressions } from "../../src/model/traverse.js";
import type { Loss, Story } from "../../src/results/story.js";
import type { Counterexample } from "../../src/semantics/trace.js";
import type { Buffered } from "./insert.js";
import { narrate } from "./narrate.js";

export interface Sensitivity {
  /** The globals whose lost values the property could notice. */
  readonly globals: ReadonlySet<string>;
  /** `repeated`: an equal value takes its place in the queue. A discarded one would reach memory a step earlier. */
  notices(global: string, repeated: boolean): boolean;
}

/** A property that counts steps misses every flush that does not happen. */
export function sensitivityOf(obligation: Obligation): Sensitivity {
  const { temporal } = keepFor(obligation);
  const counts = temporal?.stutterInvariant === false;
  const everything = obligation.model.variables.map(({ name }) => name);
  const globals = new Set(counts ? everything : temporal ? observedGlobals(obligation) : []);
  return { globals, notices: (global, repeated) => globals.has(global) && (counts || !repeated) };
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

/** The counterexamples that hardware shows too, or else the doubt about the first. */
export function sift(
  { buffered, counterexamples }: { buffered: Buffered; counterexamples: readonly Counterexample[] },
  sensitivity: Sensitivity,
): { counterexamples: readonly Counterexample[]; doubt?: Doubt } {
  if (sensitivity.globals.size === 0) return { counterexamples };
  const doubts = counterexamples.map((one) => doubtAbout(narrate(buffered, one), sensitivity));
  const real = counterexamples.filter((_, i) => !doubts[i]);
  return real.length > 0 ? { counterexamples: real } : { counterexamples, doubt: doubts[0] };
}

function doubtAbout({ kind, prefix, cycle }: Story, { notices }: Sensitivity): Doubt | undefined {
  if (kind !== "ltl" && kind !== "ctl") return undefined;
  const noticed = [...prefix, ...cycle].flatMap((event) =>
    event.kind !== "step"
      ? []
      : event.lost.filter(({ how, store: { process, variable, location, value } }) => {
          const successor = event.writes.findLast((write) => write.process === process && write.location === location);
          return notices(variable, how === "replaced" && value === successor!.value);
        }),
  );
  return (noticed.find(({ how }) => how === "replaced") ?? noticed.at(0))?.how;
}
