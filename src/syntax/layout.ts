// The shapes of DVE text, shared by the printer and the formatter. Each part brings its own punctuation.
import { builders, printer } from "prettier/doc";
import type { BinaryOperator } from "../model/expression.js";
import { isConnective } from "./operators.js";

export type Doc = builders.Doc;

const { fill, group, hardline, indent, join, line, softline } = builders;

export const LINE_WIDTH = 120;

export function render(doc: Doc, printWidth = LINE_WIDTH): string {
  return printer.printDocToString(doc, { printWidth, tabWidth: 2, useTabs: false }).formatted;
}

function filled(items: readonly Doc[]): Doc {
  return fill(join(line, [...items]));
}

/** `state a, b, c;` with as many items on a line as fit. */
export function listing(keyword: Doc, items: readonly Doc[]): Doc {
  return [keyword, " ", items.length > 1 ? indent(filled(items)) : items[0]];
}

/** `effect a = 1, b = 2;` on one line, or else with a line for each item. */
export function sequence(keyword: Doc, items: readonly Doc[]): Doc {
  return items.length > 1 ? group([keyword, indent([line, join(line, [...items])])]) : [keyword, " ", items[0]];
}

/** `{1, 2, 3}` */
export function braced(open: Doc, items: readonly Doc[], close: Doc): Doc {
  return group([open, indent([softline, filled(items)]), softline, close]);
}

/** A `chain` that may take several lines. */
export function longChain(links: readonly Doc[], operator: BinaryOperator): Doc {
  return isConnective(operator) ? group(indent(join(line, [...links]))) : indent(filled(links));
}

/** `a -> b { guard g; effect e; }` on one line, or else with a line for each clause. */
export function edge(head: Doc, clauses: readonly Doc[], close: Doc): Doc {
  return clauses.length > 0 ? group([head, indent([line, join(line, [...clauses])]), line, close]) : [head, close];
}

/** A head with indented lines below it. */
export function section(head: Doc, lines: readonly Doc[]): Doc {
  return [head, indent(lines.map((item) => [hardline, item]))];
}

export function block(head: Doc, lines: readonly Doc[], close: Doc): Doc {
  return [section(head, lines), hardline, close];
}

/** A whole file: groups of lines, with a blank line between them. */
export function paragraphs(groups: readonly (readonly Doc[])[]): Doc {
  const written = groups.filter((lines) => lines.length > 0).map((lines) => [join(hardline, [...lines]), hardline]);
  return join(hardline, written);
}
