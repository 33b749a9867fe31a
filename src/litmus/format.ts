import type { Source } from "../model/source.js";
import { parseLitmus } from "./parse.js";

/** Lines up the columns of the program table. All else stays as it is, and so does a row that spans lines. */
export function formatLitmus(source: Source): string {
  const { text } = source;
  const { heading, rows } = parseLitmus(source);
  const table = [heading, ...rows]
    .map(({ start, ends }) => {
      const lineStart = text.lastIndexOf("\n", start) + 1;
      const cells = ends.map((end, i) => text.slice(i === 0 ? start : ends[i - 1] + 1, end));
      const plain = text.slice(lineStart, start).trim() === "" && !cells.some((cell) => cell.includes("\n"));
      return { from: lineStart, to: ends.at(-1)!, plain, cells: cells.map((cell) => cell.trim()) };
    })
    .filter(({ plain }) => plain);
  const widths = heading.ends.map((_, i) => table.reduce((most, { cells }) => Math.max(most, cells[i].length), 0));
  const pieces = table.map(({ from, cells }, row) => {
    const line = cells.map((cell, i) => ` ${cell.padEnd(widths[i])} `).join("|");
    return text.slice(table[row - 1]?.to ?? 0, from) + line;
  });
  return pieces.join("") + text.slice(table.at(-1)?.to ?? 0);
}
