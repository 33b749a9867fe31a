/** The user's own text, with a placement marked in the margin. */
import { groupBy } from "../analysis/groups.js";
import { itemKey } from "../model/placement.js";
import type { Source } from "../model/source.js";
import type { RepairItem } from "../results/repair.js";

/** A longer model is shown only around its marks. */
const WHOLE_UP_TO = 120;
const CONTEXT = 1;
const LINE_WIDTH = 100;
const MARK_COLUMN = 72;

export function clipped(text: string): string {
  return text.length > LINE_WIDTH ? `${text.slice(0, LINE_WIDTH - 3)}...` : text;
}

export function markedListing({ name, text }: Source, items: readonly RepairItem[]): string[] {
  const marks = groupBy(
    items.filter(({ place }) => place?.file === name),
    ({ place }) => place!.line,
  );
  const lines = text
    .trimEnd()
    .split(/\r\n?|\n/)
    .map((line, i) => ({ number: i + 1, text: clipped(line.replaceAll("\t", "  ").trimEnd()) }));
  const near = new Set(
    [...marks.keys()].flatMap((line) => Array.from({ length: 2 * CONTEXT + 1 }, (_, i) => line - CONTEXT + i)),
  );
  const whole = lines.length <= WHOLE_UP_TO;
  const shown = lines.filter(({ number, text }, i) => (whole ? text || lines[i - 1]?.text : near.has(number)));
  const widest = shown.reduce((most, { number, text }) => Math.max(most, marks.has(number) ? text.length : 0), 0);
  const gutter = String(lines.length).length;
  return shown.flatMap(({ number, text }, i) => {
    const gap = !whole && i > 0 && shown[i - 1].number < number - 1 ? [`  ${" ".repeat(gutter)} :`] : [];
    const mark = marks.get(number)?.map(({ item }) => itemKey(item));
    const body = mark ? `${text.padEnd(Math.min(widest, MARK_COLUMN))}  <-- ${mark.join(", ")}` : text;
    return [...gap, `${mark ? ">" : " "} ${String(number).padStart(gutter)} | ${body}`.trimEnd()];
  });
}
