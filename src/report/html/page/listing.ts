// The rows of a source listing. All have one height, so that only those in sight need to be drawn.

import { groupBy } from "../../../analysis/groups.js";
import type { Mark } from "../content.js";

/** A longer line is cut short. */
const LONGEST_LINE = 5000;

/** A mark has a row of its own above its line, so that it hides no text. A long line goes on in further rows. */
export type Entry =
  | {
      readonly kind: "code";
      readonly number: number;
      readonly text: string;
      readonly from: number;
      readonly to: number;
    }
  | { readonly kind: "mark"; readonly mark: Mark; readonly indent: number }
  | { readonly kind: "fold"; readonly count: number };

export function linesOf(text: string): string[] {
  return text
    .trimEnd()
    .split(/\r\n?|\n/)
    .map((line) => (line.length > LONGEST_LINE ? `${line.slice(0, LONGEST_LINE)} …` : line))
    .map((line) => line.trimEnd().replace(/([^\t]*)\t/g, (_, run: string) => run + " ".repeat(4 - (run.length % 4))));
}

/** A `folded` listing keeps only the lines with marks. */
export function entriesOf(lines: readonly string[], marks: readonly Mark[], columns: number, folded: boolean): Entry[] {
  const marksAt = groupBy(marks, ({ line }) => line);
  const entries: Entry[] = [];
  lines.forEach((text, i) => {
    const number = i + 1;
    if (folded && !marksAt.has(number)) {
      const last = entries.at(-1);
      if (last?.kind === "fold") entries.pop();
      entries.push({ kind: "fold", count: 1 + (last?.kind === "fold" ? last.count : 0) });
      return;
    }
    for (const mark of marksAt.get(number) ?? []) {
      const spare = columns - `▾ without ${mark.text}`.length;
      entries.push({ kind: "mark", mark, indent: Math.max(0, Math.min(text.search(/\S/), spare)) });
    }
    for (const [from, to] of stretches(text, columns)) entries.push({ kind: "code", number, text, from, to });
  });
  return entries;
}

/** Breaks after a blank where there is one in the second half of the row. */
function stretches(text: string, columns: number): [from: number, to: number][] {
  const found: [number, number][] = [];
  let from = 0;
  while (text.length - from > columns) {
    const blank = text.slice(from, from + columns).lastIndexOf(" ");
    found.push([from, (from += blank > columns / 2 ? blank + 1 : columns)]);
  }
  return [...found, [from, text.length]];
}
