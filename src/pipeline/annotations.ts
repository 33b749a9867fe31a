// What a model's annotations add to a request, and which of them outlive the passes.

import type { Specification } from "../analysis/obligation.js";
import { type Warn, warning } from "../model/diagnostic.js";
import type { Directive, Model } from "../model/model.js";
import type { Memory } from "../model/placement.js";
import { locate, type Source } from "../model/source.js";
import { mapProcesses, mapTransitions } from "../model/traverse.js";
import type { Query } from "../semantics/trace.js";
import { orderingText } from "../syntax/print-annotations.js";
import type { CommandName } from "./option.js";
import type { Options } from "./settings.js";

/** The file's properties come first. `explore` leaves out its formulas, and so counts the system, as DiVinE does. */
export function withDirectives<Given extends Options>(command: CommandName, model: Model, request: Given): Given {
  if (!model.directives) return request;
  const having = (wanted: Directive["kind"]): Directive[] => model.directives!.filter(({ kind }) => kind === wanted);
  const formulas = (kind: "ltl" | "ctl"): Source[] => (command === "explore" ? [] : having(kind).map(sourceOf));
  return {
    ...request,
    invariants: [...having("invariant").map(sourceOf), ...(request.invariants ?? [])],
    ltl: [...formulas("ltl"), ...(request.ltl ?? [])],
    ctl: [...formulas("ctl"), ...(request.ctl ?? [])],
    deadlock: request.deadlock || having("deadlock").length > 0,
    fair: request.fair || having("fair").length > 0,
    memory: request.memory ?? (having("memory").at(0)?.text as Memory | undefined),
  };
}

/** Only `check` decides CTL, and only DVE without buffers and reductions can hand it on. */
export function warnOfUncheckedCtl(command: CommandName, { directives = [] }: Model, settings: Options): void {
  const lost = command === "transform" && !(keepsCtl(settings) && (settings.to ?? "dve") === "dve");
  if (command !== "repair" && !lost) return;
  const message = lost ? "the output does not carry this CTL formula" : "a repair leaves this CTL formula out";
  for (const { kind, position } of directives) {
    if (kind === "ctl") settings.onWarning?.(warning("dropped-property", message, position, "check decides it"));
  }
}

function keepsCtl({ memory = "sc", reduce = "none" }: Pick<Options, "memory" | "reduce">): boolean {
  return memory === "sc" && reduce === "none";
}

export function hasFormulas({ directives = [] }: Model): boolean {
  return directives.some(({ kind }) => kind === "ltl" || kind === "ctl");
}

/** The text alone, at its line and column of the file. */
function sourceOf({ kind, text, position }: Directive): Source {
  if (!position) return { name: `<${kind}>`, text };
  const { file, line, column } = locate(position);
  return { name: file, text: "\n".repeat(line - 1) + " ".repeat(column - 1) + text };
}

/** Leaves the result of a transformation with the annotations that it has not carried out. */
export function withoutCarriedOut(
  model: Model,
  source: Model,
  { formulas = [] }: Specification,
  options: Pick<Options, "memory" | "reduce">,
): Model {
  const temporal = formulas.length > 0 || source.property !== undefined;
  const ctl = keepsCtl(options) && source.directives?.some(({ kind }) => kind === "ctl");
  const applies = { invariant: true, deadlock: true, memory: false, ltl: false, ctl, fair: !temporal || ctl };
  const directives = source.directives?.filter(({ kind }) => applies[kind]);
  const users = new Set(source.processes.map(({ name }) => name));
  const ending = source.processes.some(({ ends }) => ends);
  const kept = mapProcesses({ ...model, ...(directives && { directives }) }, (process) =>
    ending && !users.has(process.name) ? { ...process, ends: process.states } : process,
  );
  if ((options.memory ?? "sc") === "sc") return kept;
  return {
    ...mapProcesses(kept, (process) => mapTransitions(process, (one) => ({ ...one, orderings: undefined }))),
    variables: model.variables.map((one) => (one.ghost ? { ...one, ghost: undefined } : one)),
  };
}

/** The part of a query that the model's own annotations do not state. */
export function unannotated({ directives = [] }: Model, { invariants, deadlock }: Query): Query {
  const files = directives.flatMap((one) => (one.kind === "invariant" ? sourceOf(one).name : []));
  return {
    invariants: invariants.filter(({ position }) => !position || !files.includes(position.source.name)),
    deadlock: deadlock && !directives.some(({ kind }) => kind === "deadlock"),
  };
}

/**
 * A user's pass may know nothing of annotations. Where it leaves a field out, properties, ghosts and end states go by
 * name to its result. What it did to a step is unknown, so a change to those gets a warning.
 */
export function carryAnnotations(before: Model, after: Model, pass: string, warn?: Warn): Model {
  const ghosts = new Set(before.variables.filter(({ ghost }) => ghost).map(({ name }) => name));
  const model = {
    ...mapProcesses(after, (process) => {
      const ends = before.processes.find(({ name }) => name === process.name)?.ends;
      return process.ends || !ends ? process : { ...process, ends: ends.filter((end) => process.states.includes(end)) };
    }),
    variables: after.variables.map((one) => (ghosts.has(one.name) ? { ...one, ghost: one.ghost ?? true } : one)),
    ...(before.directives && { directives: after.directives ?? before.directives }),
  };
  const [old, now] = [before, model].map(census);
  for (const [what, count] of old) {
    if (now.get(what) === count) continue;
    const message = `${pass} has changed the number of '${what}' annotations from ${count} to ${now.get(what) ?? 0}`;
    warn?.(
      warning("annotations-changed", message, undefined, "make sure that its result still says what the code does"),
    );
  }
  return model;
}

function census({ variables, processes, directives = [] }: Model): Map<string, number> {
  const all = [
    ...directives.map(({ kind }) => kind),
    ...variables.flatMap(({ ghost }) => (ghost ? "ghost" : [])),
    ...processes.flatMap(({ ends = [] }) => ends.map(() => "end")),
    ...processes.flatMap(({ transitions }) => transitions.flatMap(({ orderings = [] }) => orderings.map(orderingText))),
  ];
  const counts = new Map<string, number>();
  for (const what of all) counts.set(what, (counts.get(what) ?? 0) + 1);
  return counts;
}
