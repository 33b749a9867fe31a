import { invariantsOf, spelledBound, spelledTransition } from "../model/clocks.js";
import type { Expr } from "../model/expression.js";
import type { Model, Process, Transition, TransitionOrigin } from "../model/model.js";
import { allProcesses } from "../model/traverse.js";
import { printExpression } from "../syntax/print.js";

export interface Markings {
  /** Drawn in bold red. */
  readonly sticky?: ReadonlySet<TransitionOrigin>;
  /** A note on a transition, such as its part of a placement. A transition that has one is drawn in blue. */
  readonly label?: (transition: Transition) => string | undefined;
}

/** Graphviz cannot lay out a label as long as a generated guard can be. */
const LONGEST_LINE = 80;
const MOST_LINES = 12;

/** Draws each process as a graph. An accepting state has a double border, and a committed one is grey. */
export function printDot(model: Model, markings: Markings = {}): string {
  const clusters = allProcesses(model).flatMap((process, index) => [
    `  subgraph cluster_${index} {`,
    `    label=${quote([process === model.property ? `${process.name} (property)` : process.name])};`,
    ...processLines(process, `p${index}`, markings).map((line) => `    ${line};`),
    "  }",
  ]);
  return ["digraph model {", "  edge [fontsize=10];", ...clusters, "}", ""].join("\n");
}

function processLines(process: Process, prefix: string, { sticky, label }: Markings): string[] {
  const nodes = new Map(process.states.map((state, index) => [state, `${prefix}_${index}`]));
  const state = (name: string): string => {
    const border = process.accepting.includes(name) ? ", peripheries=2" : "";
    const fill = process.committed.includes(name) ? ", style=filled, fillcolor=lightgrey" : "";
    const bounds = invariantsOf(process, name).map((one) =>
      printExpression(spelledBound(one, process.name), process.name),
    );
    return `${nodes.get(name)} [label=${quote([name, ...bounds])}${border}${fill}]`;
  };
  const edge = (transition: Transition): string => {
    const [isSticky, note] = [sticky?.has(transition.origin), label?.(transition)];
    const lines = [...(note ? [note] : []), ...(isSticky ? ["sticky"] : []), ...clauses(transition, process.name)];
    const stroke = isSticky ? ", color=red, penwidth=2" : note ? ", color=blue" : "";
    const style = stroke + (note ? ", fontcolor=blue" : "");
    return `${nodes.get(transition.from)} -> ${nodes.get(transition.to)} [label=${quote(lines)}${style}]`;
  };
  return [
    ...process.states.map(state),
    `${prefix}_start [shape=point]`,
    `${prefix}_start -> ${nodes.get(process.initial)}`,
    ...process.transitions.map(edge),
  ];
}

function clauses(transition: Transition, scope: string): string[] {
  const { guard, sync, effect } = spelledTransition(transition, scope);
  const print = (expr: Expr): string => printExpression(expr, scope);
  const message = sync && (sync.kind === "send" ? `!${sync.values.map(print)}` : `?${sync.targets.map(print)}`);
  return [
    ...(guard ? [`[${print(guard)}]`] : []),
    ...(sync ? [sync.channel + message] : []),
    ...effect.map(({ target, value }) => `${print(target)} = ${print(value)}`),
  ];
}

/** Graphviz gives a meaning to backslashes and to HTML entities, even in quotes. */
export function quote(lines: readonly string[], most = MOST_LINES): string {
  const shown = lines.length > most ? [...lines.slice(0, most - 1), "..."] : lines;
  const escaped = shown.map((line) =>
    (line.length > LONGEST_LINE ? `${line.slice(0, LONGEST_LINE)}...` : line)
      .replace(/\p{Cc}/gu, " ")
      .replace(/["\\]/g, "\\$&")
      .replace(/&/g, "&amp;"),
  );
  return `"${escaped.join("\\n")}"`;
}
