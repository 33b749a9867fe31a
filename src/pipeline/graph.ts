// The state space after the passes, labelled in the terms of the model that the user wrote.

import type { Entry } from "../../transforms/store-buffers/buffer.js";
import type { Buffered } from "../../transforms/store-buffers/insert.js";
import { bindings, projection } from "../../transforms/store-buffers/source-state.js";
import { groupBy } from "../analysis/groups.js";
import type { Specification } from "../analysis/obligation.js";
import { buildStateGraph, type GraphLabels, printStateGraph, type StateGraph } from "../export/state-graph.js";
import { error, InputError } from "../model/diagnostic.js";
import type { Model } from "../model/model.js";
import { phase, type Supervision } from "../model/phase.js";
import { siteKey } from "../model/placement.js";
import { slotsOf, type State } from "../model/slots.js";
import { bindingText, fill } from "../report/trace-text.js";
import { grouped } from "../results/wording.js";
import type { Move } from "../semantics/interpreter.js";
import type { PassOptions } from "./passes.js";
import { embed } from "./transform.js";

/** Past these, nobody can read the picture, and Graphviz takes too long to lay it out. */
const LARGEST = { dot: { states: 2000, steps: 10_000 }, svg: { states: 300, steps: 1000 } };
const LABEL_WIDTH = 36;

export async function drawStates(
  source: Model,
  specification: Specification,
  options: PassOptions & Supervision,
  format: keyof typeof LARGEST,
): Promise<string> {
  const { model, buffered } = await phase("preparing the model", options, () => embed(source, specification, options));
  const graph = await phase("searching", options, () => buildStateGraph(model, LARGEST[format]));
  if (!graph) throw tooLarge(format);
  const dot = printStateGraph(graph, labelsFor(graph, buffered));
  return format === "dot" ? dot : (await import("../export/svg.js")).renderSvg(dot, graph);
}

function tooLarge(format: keyof typeof LARGEST): InputError {
  const size = ({ states, steps }: typeof LARGEST.dot): string =>
    `${grouped(states)} states and ${grouped(steps)} steps`;
  const message = `the state space is too large to draw: the limit for ${format.toUpperCase()} is ${size(LARGEST[format])}`;
  const other = format === "svg" ? `, or a .dot file, which may have ${size(LARGEST.dot)}` : "";
  return new InputError(error("graph-too-large", message, undefined, `try a smaller model or --reduce auto${other}`));
}

function labelsFor({ interpreter, states }: StateGraph, { source, queues }: Buffered): GraphLabels {
  const { model } = interpreter;
  const project = projection(model, source);
  const initial = bindings(source, project(states[0]));
  const varies = initial.map(() => false);
  for (const state of states) {
    bindings(source, project(state)).forEach(({ value }, i) => (varies[i] ||= value !== initial[i].value));
  }
  const counters = new Set(model.variables.flatMap(({ name, origin }) => (origin?.role === "clock" ? name : [])));
  const entryText = ({ variable: name, element, value }: Entry): string =>
    `${name}${slotsOf(source).variable({ name }).variable.array ? `[${element}]` : ""} = ${value}`;
  const moveText = ({ process, transition: { origin, from, to } }: Move, state: State): string =>
    origin.kind === "tick"
      ? "time passes"
      : origin.kind === "flush"
        ? `${origin.process} flushes ${entryText(queues[origin.queue].pending(state)[0])}`
        : `${origin.kind === "user" ? siteKey(origin) : process.name} ${from} → ${to}`;
  const bufferLines = (state: State): string[] =>
    [...groupBy(queues, ({ owner }) => owner)].flatMap(([owner, own]) => {
      const entries = own.flatMap((queue) => queue.pending(state));
      return entries.length > 0 ? `${owner} buffers ${entries.map(entryText).join(", ")}` : [];
    });
  return {
    state: (state) => {
      const all = bindings(source, project(state));
      const controls = all.filter(({ kind }) => kind === "control");
      const data = all.filter(({ kind }, i) => kind !== "control" && varies[i]);
      const { property } = model;
      const ticks = bindings(model, state).filter(({ name, value }) => value !== 0 && counters.has(name));
      return [
        ...[controls, data, ticks].flatMap((group) => fill(group.map(bindingText), LABEL_WIDTH)),
        ...bufferLines(state),
        ...(property ? [`${property.name}.${interpreter.controlState(property, state)}`] : []),
      ];
    },
    step: ({ moves }, state) => (moves.length > 0 ? moves.map((move) => moveText(move, state)) : ["(stutter)"]),
  };
}
