import { type Warn, warning } from "../../model/diagnostic.js";
import { type Position, type Source, textAt } from "../../model/source.js";
import { Problems } from "../../syntax/problems.js";
import { didYouMean } from "../../syntax/suggest.js";

export interface Directives {
  /** The body of each `#define`. */
  readonly definitions: ReadonlyMap<string, Position>;
  /** The formula of each `#property`. There is at least one. */
  readonly properties: readonly Position[];
}

const DIRECTIVES = ["#define", "#property"];
const DIRECTIVE_LINE = /^[ \t\ufeff]*(#[ \t]*\w*)(.*)/dgm;

/** Whether the file has formulas with nothing before them, as other tools write it. */
export function isBare({ text }: Source): boolean {
  return !/^[ \t\ufeff]*#(\w|\s+property)/m.test(text) && /^[ \t]*[^\s#/]/m.test(text);
}

/** Finds the lines of a .ltl file that count. The rest is commentary, but a typing error must not lose a property. */
export function readDirectives(source: Source, warn?: Warn): Directives {
  const problems = new Problems();
  const definitions = new Map<string, Position>();
  const properties: Position[] = [];

  function define(line: Position): void {
    const name = /^[A-Za-z_]\w*/.exec(textAt(line))?.[0];
    if (!name) return problems.error("syntax", "expected a name after '#define'", line);
    const body = trimmed(source, line.offset + name.length, line.offset + line.length);
    const earlier = definitions.get(name);
    if (earlier && textAt(earlier) !== textAt(body)) {
      problems.error("duplicate-atom", `'${name}' is already defined`, { ...line, length: name.length });
    }
    definitions.set(name, body);
  }

  for (const { 1: word, indices } of source.text.matchAll(DIRECTIVE_LINE)) {
    const [head, rest] = [trimmed(source, ...indices![1]!), trimmed(source, ...indices![2]!)];
    if (word === "#define") define(rest);
    else if (word === "#property") properties.push(rest);
    else if (/^#\s+property$/.test(word)) {
      warn?.(warning("ignored-line", "this line is commentary", head, "a property starts with '#property'"));
    } else if (/^#\w/.test(word)) {
      const meant = DIRECTIVES.find((directive) => word.startsWith(directive)) ?? word;
      const hint = didYouMean(meant, DIRECTIVES);
      if (hint) problems.error("unknown-directive", `there is no directive '${word}'`, head, hint);
    }
  }
  problems.throwIfAny();
  if (properties.length === 0) {
    const start = { source, offset: 0, length: 0 };
    problems.error("no-property", "this file has no property", start, "add a line such as '#property G (a -> F b)'");
  }
  problems.throwIfAny();
  return { definitions, properties };
}

function trimmed(source: Source, start: number, end: number): Position {
  const text = source.text.slice(start, end);
  return { source, offset: end - text.trimStart().length, length: text.trim().length };
}
