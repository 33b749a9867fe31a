import { groupBy } from "../analysis/groups.js";
import type { Model } from "../model/model.js";
import type { State } from "../model/slots.js";
import { Fault, Interpreter, type Step } from "../semantics/interpreter.js";
import { quote } from "./dot.js";

export interface GraphSize {
  readonly states: number;
  readonly steps: number;
}

/** In breadth-first order. A step that fails has a fault for its target. */
export interface StateGraph {
  readonly interpreter: Interpreter;
  readonly states: readonly State[];
  /** Each state's distance from the initial one. */
  readonly levels: readonly number[];
  readonly edges: readonly { readonly from: number; readonly step: Step; readonly to: number | Fault }[];
}

export interface GraphLabels {
  state(state: State): string[];
  step(step: Step, from: State): string[];
}

/** The reachable states, or nothing as soon as they prove to be more than `most`. */
export function buildStateGraph(model: Model, most: GraphSize): StateGraph | undefined {
  const interpreter = new Interpreter(model);
  const states = [interpreter.initial];
  const numbers = new Map([[interpreter.initial.join(), 0]]);
  const levels = [0];
  const numberOf = (state: State, from: number): number => {
    const key = state.join();
    if (!numbers.has(key)) {
      numbers.set(key, states.push(state) - 1);
      levels.push(levels[from] + 1);
    }
    return numbers.get(key)!;
  };
  const edges: StateGraph["edges"][number][] = [];
  for (const [from, state] of states.entries()) {
    for (const step of interpreter.steps(state)) {
      const next = interpreter.fire(state, step);
      edges.push({ from, step, to: next instanceof Fault ? next : numberOf(next, from) });
      if (states.length > most.states || edges.length > most.steps) return undefined;
    }
  }
  return { interpreter, states, levels, edges };
}

const MOST_LINES = 40;
const FONT = 'fontname="Helvetica"';
const ALARM = 'shape=octagon, style=filled, color="#bd2130", fillcolor="#fdebec"';

/** Every mark on a state is also a word in its label. */
export function printStateGraph({ interpreter, states, levels, edges }: StateGraph, labels: GraphLabels): string {
  const { property } = interpreter.model;
  const moving = new Set(edges.map(({ from }) => from));
  const nodes = states.map((state, number) => {
    const marks = [
      ["initial", "penwidth=2.5", number === 0],
      ["accepting", "peripheries=2", property?.accepting.includes(interpreter.controlState(property, state))],
      ["deadlock", ALARM, !moving.has(number)],
    ].filter(([, , applies]) => applies);
    const heading = marks.length > 0 ? [`(${marks.map(([word]) => word).join(", ")})`] : [];
    const attributes = [
      `label=${quote([...heading, ...labels.state(state)], MOST_LINES)}`,
      ...marks.map(([, look]) => look),
    ];
    return `s${number} [${attributes.join(", ")}]`;
  });
  const arrows = edges.map(({ from, step, to }) => {
    const [target, failure] = to instanceof Fault ? ["error", [to.message]] : [`s${to}`, []];
    const flush = step.moves[0]?.transition.origin.kind === "flush";
    const look = flush ? ', style=dashed, color="#1a5fc4", fontcolor="#1a5fc4"' : "";
    return `s${from} -> ${target} [label=${quote([...labels.step(step, states[from]), ...failure])}${look}]`;
  });
  const statements = [
    `node [shape=box, style=rounded, ${FONT}, fontsize=11]`,
    `edge [${FONT}, fontsize=10]`,
    "start [shape=point]",
    ...nodes,
    ...(edges.some(({ to }) => to instanceof Fault) ? [`error [label="(error)", ${ALARM}]`] : []),
    // Left to itself, Graphviz would choose many more rows, and take minutes to fill them.
    ...[...groupBy(states.keys(), (number) => levels[number]).values()].map(
      (row) => `{ rank=same; s${row.join("; s")} }`,
    ),
    "start -> s0",
    ...arrows,
  ];
  return `digraph states {\n${statements.map((statement) => `  ${statement};\n`).join("")}}\n`;
}
