// Writes a test again with barriers and stronger instructions put in, or taken out. All else stays as its author wrote it.

import { groupBy } from "../analysis/groups.js";
import { phraseAt } from "../model/source.js";
import type { Change } from "./architecture.js";
import type { LitmusTest, Row, Statement } from "./test.js";

export interface Edit extends Change {
  readonly thread: number;
  readonly instruction: Statement;
}

/** New code is in the case of the instruction that it goes with. */
export function styled({ position }: Statement, code: string): string {
  return /^[A-Z]/.test(phraseAt(position)) ? code.toUpperCase() : code.toLowerCase();
}

interface Splice {
  readonly from: number;
  readonly to: number;
  readonly text: string;
}

/** An instruction may have one edit at most. */
export function rewrite({ source, rows }: LitmusTest, edits: readonly Edit[]): string {
  const { text } = source;
  const inserting = edits.filter(({ before }) => before?.length);
  const splices = [
    ...[...groupBy(inserting, ({ instruction }) => instruction.row)].map(([row, group]) =>
      newRows(text, rows[row], group),
    ),
    ...edits.map((edit) => changedCell(text, edit)),
  ];
  return spliced(
    text,
    splices.sort((a, b) => a.from - b.from),
  );
}

/** Leaves out the rows that have a line to themselves and nothing in them. */
export function withoutEmptyRows({ source: { text }, rows }: LitmusTest): string {
  const splices = rows.flatMap(({ start, ends }) => {
    const from = text.lastIndexOf("\n", start) + 1;
    const to = text.indexOf("\n", ends.at(-1)) + 1;
    return /^[\s|]*;\s*$/.test(text.slice(from, to)) ? [{ from, to, text: "" }] : [];
  });
  return spliced(text, splices);
}

function spliced(text: string, splices: readonly Splice[]): string {
  const pieces = splices.map((splice, i) => text.slice(splices[i - 1]?.to ?? 0, splice.from) + splice.text);
  return pieces.join("") + text.slice(splices.at(-1)?.to ?? 0);
}

/** They go above the row, with the same columns. Labels move up into the first, so that no jump passes them by. */
function newRows(text: string, { start, ends }: Row, edits: readonly Edit[]): Splice {
  const lineStart = text.lastIndexOf("\n", start) + 1;
  const from = text.slice(lineStart, start).trim() === "" ? lineStart : start;
  const cells = (row: number): string[] =>
    ends.map((end, thread) => {
      const old = text
        .slice(thread === 0 ? from : ends[thread - 1] + 1, end)
        .split("\n")
        .at(-1)!;
      const edit = edits.find((one) => one.thread === thread);
      if (!edit?.before![row]) return old.replace(/\S/g, " ");
      return `${/^\s*/.exec(old)![0]}${row === 0 ? labelsOf(text, edit.instruction) : ""}${edit.before[row]}`.padEnd(
        old.length,
      );
    });
  const length = Math.max(...edits.map(({ before }) => before!.length));
  return { from, to: from, text: Array.from({ length }, (_, row) => `${cells(row).join("|")};\n`).join("") };
}

function labelsOf(text: string, { labelled, position }: Statement): string {
  return text.slice(labelled ?? position.offset, position.offset);
}

/** The blanks after the instruction give or take room, so that the next column stays where it is. */
function changedCell(text: string, { instruction, before, instead }: Edit): Splice {
  const { offset, length } = instruction.position;
  const from = before?.length ? (instruction.labelled ?? offset) : offset;
  let to = offset + length;
  while (text[to] === " ") to++;
  return { from, to, text: (instead ?? text.slice(offset, offset + length)).padEnd(to - from) };
}
