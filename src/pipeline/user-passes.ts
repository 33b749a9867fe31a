import type { Warn } from "../model/diagnostic.js";
import type { Model, Process } from "../model/model.js";
import { mapProcesses } from "../model/traverse.js";
import { parseModel } from "../syntax/parse.js";
import { printModel } from "../syntax/print.js";
import { carryAnnotations } from "./annotations.js";

/** A pure function from model to model. */
export type Pass = (model: Model) => Model;

/** Each result must be a model that we would accept from a file, since the later passes rely on that. */
export function applyPasses(model: Model, passes: readonly Pass[], warn?: Warn): Model {
  return passes.reduce((before, pass, i) => {
    const name = pass.name || `pass ${i + 1}`;
    const after = carryAnnotations(before, mapProcesses(pass(before), renumber), name, warn);
    parseModel({ name: `<result of ${name}>`, text: printModel(after) });
    return after;
  }, unshare(model));
}

/** Analyses and compilers tell transitions apart by identity, and a caller may have built processes from the same ones. */
function unshare(model: Model): Model {
  const transitions = model.processes.flatMap(({ transitions }) => transitions);
  return new Set(transitions).size < transitions.length ? mapProcesses(model, renumber) : model;
}

/** Traces and placements need every transition to have an origin of its own. */
function renumber(process: Process): Process {
  const transitions = process.transitions.map((transition, i) => ({
    ...transition,
    origin: { kind: "user", process: process.name, transition: i + 1 } as const,
  }));
  return { ...process, transitions };
}
