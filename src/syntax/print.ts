import { builders } from "prettier/doc";
import { spelledBound, spelledTransition } from "../model/clocks.js";
import type { Expr } from "../model/expression.js";
import type { Channel, Model, Process, Sync, Transition, Variable } from "../model/model.js";
import { allProcesses } from "../model/traverse.js";
import { block, braced, type Doc, edge, listing, paragraphs, render, section, sequence } from "./layout.js";
import { lower } from "./lower.js";
import { renameReserved } from "./lower/names.js";
import { concat } from "./phrases.js";
import { directiveLines, endLines, orderingsText } from "./print-annotations.js";
import { expressionDoc } from "./print-expression.js";

/** Gives the comment that follows a transition, if any. Lowering may have rebuilt it, but has kept its `origin`. */
export type Annotate = (transition: Transition, process: Process) => string | undefined;

const WRAP_NOTE = "Values wrap around on overflow in this model, as they do in LTSmin. Check it with --overflow wrap.";

/** Writes a model as plain DVE with the same state space. Clocks stay clocks. */
export function printModel(model: Model, annotate?: Annotate): string {
  const plain = renameReserved(lower(model));
  const notes = [...plain.notes, ...(plain.overflow === "wrap" ? [WRAP_NOTE] : [])];
  return render(
    paragraphs([
      notes.flatMap((note) => note.split(/\r\n?|\n/)).map(comment),
      directiveLines(plain),
      plain.variables.map(variableDoc),
      plain.channels.map(channelDoc),
      ...allProcesses(plain).map((process) => [processDoc(process, annotate)]),
      [plain.property ? `system async property ${plain.property.name};` : "system async;"],
    ]),
  );
}

/** One line. Locals of the process `scope` are written bare. */
export function printExpression(expr: Expr, scope?: string): string {
  const doc = expressionDoc(expr, scope);
  return typeof doc === "string" ? doc : render(doc, Infinity);
}

/**
 * Nothing in the text can end the comment or extend it: not a line end, nor a last backslash, which a preprocessor
 * would join to the next line. `divine combine` cuts a model at the first "system async", wherever that stands.
 */
function comment(text: string): string {
  const line = text
    .replace(/[\p{Cc}\p{Zl}\p{Zp}]/gu, " ")
    .replace(/system(?=\s+async)/g, "system,")
    .trimEnd();
  return `// ${line}${line.endsWith("\\") ? "." : ""}`.trimEnd();
}

function commas(items: readonly Doc[], last = ""): Doc[] {
  return items.map((item, i) => concat(item, i < items.length - 1 ? "," : last));
}

/** Zeros at the end of a list go without saying, though a short array is clearer in full. */
const SPELT_OUT = 16;

function variableDoc({ name, type, constant, array, initial, ghost }: Variable): Doc {
  const head = `${ghost ? "/*@ ghost */ " : ""}${constant ? "const " : ""}${type} ${name}${array ? `[${initial.length}]` : ""}`;
  const needed = initial.findLastIndex((value) => value !== 0) + 1;
  if (needed === 0 && !constant) return `${head};`;
  const values = initial.slice(0, Math.max(needed, SPELT_OUT)).map(String);
  return [head, " = ", array ? braced("{", commas(values), "}") : values[0], ";"];
}

function channelDoc({ name, types, capacity }: Channel): Doc {
  return types ? `channel {${types.join(", ")}} ${name}[${capacity}];` : `channel ${name};`;
}

function processDoc(process: Process, annotate?: Annotate): Doc {
  const { name, transitions } = process;
  const names = (keyword: string, states: readonly string[]): Doc[] =>
    states.length > 0 ? [listing(keyword, commas(states, ";"))] : [];
  const assertions = process.assertions.map(({ state, condition }) => [`${state}: `, expressionDoc(condition, name)]);
  const invariants = (process.invariants ?? []).map((one) => [
    `${one.state}: `,
    expressionDoc(spelledBound(one, name), name),
  ]);
  const edges = commas(
    transitions.map((transition) => transitionDoc(spelledTransition(transition, name), name)),
    ";",
  ).map((doc, i) => {
    const note = annotate?.(transitions[i], process);
    return note ? [doc, builders.lineSuffix(` ${comment(note)}`)] : doc;
  });
  const lines = [
    ...process.variables.map(variableDoc),
    ...names("clock", process.clocks?.map((clock) => clock.name) ?? []),
    ...names("state", process.states),
    `init ${process.initial};`,
    ...names("accept", process.accepting),
    ...names("commit", process.committed),
    ...endLines(process),
    ...(invariants.length > 0 ? [sequence("invariant", commas(invariants, ";"))] : []),
    ...(assertions.length > 0 ? [sequence("assert", commas(assertions, ";"))] : []),
    ...(edges.length > 0 ? [section("trans", edges)] : []),
  ];
  return block(`process ${name} {`, lines, "}");
}

function transitionDoc(transition: Transition, scope: string): Doc {
  const { from, to, guard, sync, effect } = transition;
  const assignments = effect.map(({ target, value }) =>
    concat(expressionDoc(target, scope), " = ", expressionDoc(value, scope)),
  );
  const clauses = [
    ...(guard ? [concat("guard ", expressionDoc(guard, scope), ";")] : []),
    ...(sync ? [syncDoc(sync, scope)] : []),
    ...(effect.length > 0 ? [sequence("effect", commas(assignments, ";"))] : []),
  ];
  const orderings = orderingsText(transition);
  return edge(`${from} -> ${to} {${orderings}`, clauses, orderings && clauses.length === 0 ? " }" : "}");
}

function syncDoc(sync: Sync, scope: string): Doc {
  const items = (sync.kind === "send" ? sync.values : sync.targets).map((item) => expressionDoc(item, scope));
  const message = items.length > 1 ? braced("{", commas(items), "}") : items;
  return [`sync ${sync.channel}${sync.kind === "send" ? "!" : "?"}`, message, ";"];
}
