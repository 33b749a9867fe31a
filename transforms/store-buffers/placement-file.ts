/** Placement files: one item a line, such as `atomic x P:2`, `atomic * P:a->b`, `fence P:3` or `sfence P:3`. */
import { error, InputError } from "../../src/model/diagnostic.js";
import type { Model, Process } from "../../src/model/model.js";
import {
  distinct,
  itemKey,
  partsOfStep,
  type Placement,
  type PlacementItem,
  sites,
  sitesOn,
  userTransitions,
} from "../../src/model/placement.js";
import { slotsOf } from "../../src/model/slots.js";
import type { Position, Source } from "../../src/model/source.js";
import { strayCharacter } from "../../src/syntax/characters.js";
import { expectFormat } from "../../src/syntax/formats.js";
import { didYouMean } from "../../src/syntax/suggest.js";

const KINDS = ["atomic", "fence", "sfence"] as const;
const NAME = /^[A-Za-z_]/;
const NUMBER = /^\d/;
/** A `#` within a name belongs to the name. Anywhere else it starts a comment. */
const TOKEN = /[A-Za-z_][\w$#]*|\d+|->|#.*|\S/gsu;
const MAX_ERRORS = 20;

/** Throws an `InputError` with one diagnostic for each bad line. Repeated items count once. */
export function parsePlacement(source: Source, model: Model): Placement {
  return expectFormat(source, "placement", () => readLines(source, model));
}

function readLines(source: Source, model: Model): Placement {
  const items: PlacementItem[] = [];
  const problems = [];
  for (const { 0: text, index } of source.text.matchAll(/[^\r\n]+/g)) {
    try {
      const line = new Line({ source, offset: index, length: text.length }, text);
      if (!line.ended()) items.push(...readItems(line, model));
    } catch (thrown) {
      if (!(thrown instanceof InputError)) throw thrown;
      if (problems.push(...thrown.diagnostics) >= MAX_ERRORS) break;
    }
  }
  if (problems.length > 0) throw new InputError(...problems);
  return distinct(items);
}

/** In source order. A transition goes by its states where no other has them, since numbers shift in an edit. */
export function printPlacement(placement: Placement, model: Model): string {
  const placed = new Set(placement.map(itemKey));
  const rows = sites(model, KINDS)
    .filter((item) => placed.has(itemKey(item)))
    .map((item) => {
      const { process } = slotsOf(model).process(item.process);
      const { from, to } = userTransitions(process).get(item.transition)!;
      const unique = between(process, from, to).length === 1;
      return {
        what: item.kind === "atomic" ? `atomic ${item.variable}` : item.kind,
        where: `${item.process}:${unique ? `${from}->${to}` : item.transition}${item.part ? `.${item.part}` : ""}`,
        note: unique ? "" : `# ${from} -> ${to}`,
      };
    });
  const width = (column: "what" | "where"): number => rows.reduce((most, row) => Math.max(most, row[column].length), 0);
  const [first, second] = [width("what"), width("where")];
  return rows
    .map(({ what, where, note }) => `${`${what.padEnd(first)} ${where.padEnd(second)}  ${note}`.trimEnd()}\n`)
    .join("");
}

/** The numbers of the transitions with these states. */
function between(process: Process, from: string, to: string): number[] {
  return [...userTransitions(process)].flatMap(([number, one]) => (one.from === from && one.to === to ? number : []));
}

interface Token {
  readonly text: string;
  readonly position: Position;
}

class Line {
  private readonly tokens: Token[];
  private next = 0;

  constructor({ source, offset }: Position, text: string) {
    this.tokens = Array.from(text.matchAll(TOKEN), ({ 0: text, index }) => {
      return { text, position: { source, offset: offset + index, length: text.length } };
    }).filter(({ text }) => !text.startsWith("#"));
    const stray = this.tokens.find(({ text }) => /[^!-~]/.test(text));
    if (stray) throw new InputError(strayCharacter(stray.position));
  }

  ended(): boolean {
    return this.next === this.tokens.length;
  }

  accept(pattern: RegExp): Token | undefined {
    return !this.ended() && pattern.test(this.tokens[this.next].text) ? this.tokens[this.next++] : undefined;
  }

  expect(pattern: RegExp, what: string, hint?: string): Token {
    return this.accept(pattern) ?? this.fail(what, hint);
  }

  fail(expected: string, hint?: string): never {
    const last = this.tokens.at(-1)!.position;
    const position = this.tokens[this.next]?.position ?? { ...last, offset: last.offset + last.length, length: 0 };
    throw new InputError(error("placement-syntax", `expected ${expected}`, position, hint));
  }
}

function refuse(code: string, message: string, { position }: Token, hint?: string): never {
  throw new InputError(error(code, message, position, hint));
}

function readItems(line: Line, model: Model): PlacementItem[] {
  const keywords = "'atomic', 'fence' or 'sfence'";
  const keyword = line.expect(NAME, keywords);
  const kind =
    KINDS.find((known) => known === keyword.text) ??
    refuse("placement-syntax", `expected ${keywords}`, keyword, didYouMean(keyword.text, KINDS));
  const variable = kind === "atomic" ? line.expect(/^[A-Za-z_*]/, "a variable or '*'") : undefined;
  const usage = `write: ${kind} ${variable ? "VARIABLE " : ""}PROCESS:TRANSITION`;
  const name = line.expect(NAME, "a process", variable ? `${usage}, and name an array without an index` : usage);
  line.expect(/^:/, "':'", usage);
  const process = findProcess(name, model);
  const parts = partsOfStep(process, readTransition(line, process));
  const part = !variable && line.accept(/^\./) ? line.expect(NUMBER, "the number of a part") : undefined;
  if (!line.ended()) line.fail("the end of the line");
  const items = distinct(parts.flatMap((one) => sitesOn(model, one, [kind])));
  if (!variable) return [part ? findPart(part, items) : items[0]];
  return variable.text === "*" ? items : [findWrite(variable, items)];
}

function findPart(number: Token, fences: readonly PlacementItem[]): PlacementItem {
  const hint = fences.length > 1 ? `it has ${fences.length}, counted from 1` : "only --split-accesses makes parts";
  return (
    fences[Number(number.text) - 1] ?? refuse("unknown-part", `this step has no part ${number.text}`, number, hint)
  );
}

function findProcess(name: Token, { processes, property }: Model): Process {
  const process = processes.find((process) => process.name === name.text);
  if (process) return process;
  if (name.text === property?.name) refuse("unknown-process", "the property process has no store buffer", name);
  const names = processes.map((process) => process.name);
  return refuse("unknown-process", `there is no process '${name.text}'`, name, didYouMean(name.text, names));
}

function readTransition(line: Line, process: Process): number {
  const numbered = userTransitions(process);
  const number = line.accept(NUMBER);
  if (number) {
    const message = `${process.name} has no transition ${number.text}`;
    const hint = `it has ${numbered.size}, counted from 1`;
    return numbered.has(Number(number.text))
      ? Number(number.text)
      : refuse("unknown-transition", message, number, hint);
  }
  const from = readState(line, process, "a transition's number or its source state");
  line.expect(/^->/, "'->'");
  const to = readState(line, process, "a target state");
  const found = between(process, from.text, to.text);
  const edge = `${from.text} -> ${to.text}`;
  if (found.length === 0) refuse("unknown-transition", `${process.name} has no transition ${edge}`, from);
  if (found.length === 1) return found[0];
  const hint = `write ${found.map((number) => `${process.name}:${number}`).join(" or ")}`;
  return refuse("ambiguous-transition", `${process.name} has ${found.length} transitions ${edge}`, from, hint);
}

function readState(line: Line, { name, states }: Process, expected: string): Token {
  const state = line.expect(NAME, expected);
  if (states.includes(state.text)) return state;
  return refuse("unknown-state", `${name} has no state '${state.text}'`, state, didYouMean(state.text, states));
}

function findWrite(variable: Token, items: readonly PlacementItem[]): PlacementItem {
  const written = items.map((item) => (item.kind === "atomic" ? item.variable : ""));
  if (written.includes(variable.text)) return items[written.indexOf(variable.text)];
  const hint = didYouMean(variable.text, written) ?? `it writes ${written.join(", ") || "no global"}`;
  return refuse("not-written", `this transition does not write a global '${variable.text}'`, variable, hint);
}
