// Writes a test again with fences and locks put in. All else stays as its author wrote it.

import { groupBy } from "../analysis/groups.js";
import { phraseAt } from "../model/source.js";
import { SUFFIX_BITS } from "./x86/mnemonics.js";
import { GENERAL_REGISTERS, spellRegister } from "./x86/registers.js";
import type { Instruction, Row } from "./test.js";
import type { Site } from "./x86/thread.js";
import type { Translation } from "./x86/translate.js";

export type Remedy = "mfence" | "sfence" | "lock";

/** New instructions for a place in the code. */
export interface Edit {
  readonly site: Site;
  readonly remedy: Remedy;
  readonly before?: string;
  readonly instead?: string;
}

/** There is none if the instruction cannot be locked. */
export function editFor(translation: Translation, site: Site, remedy: Remedy): Edit | undefined {
  const { operation, operands, bits, position } = site.instruction;
  const written = phraseAt(position);
  const styled = (mnemonic: string): string => (/^[A-Z]/.test(written) ? mnemonic.toUpperCase() : mnemonic);
  if (remedy !== "lock") return { site, remedy, before: styled(remedy) };
  if (operation === "set" || operation === "shl") return undefined;
  if (operation !== "mov") return { site, remedy, instead: `${styled("lock")} ${written}` };

  // A store has no locked form, so it becomes an exchange with a register that nothing else uses.
  const { test, storage } = translation;
  const free = GENERAL_REGISTERS[test.architecture].find(
    (name) => !storage.has(name, site.thread) && !/sp/i.test(name),
  );
  if (!free) return undefined;
  const register = spellRegister(test.architecture, free, bits);
  const [cell, value] = operands.map((operand) =>
    operand.kind === "number" ? `$${operand.value}` : phraseAt(operand.position),
  );
  const suffix = [...SUFFIX_BITS].find(([, width]) => width === bits)![0];
  const spell = (mnemonic: string, to: string, from: string): string =>
    test.architecture === "X86" ? `${styled(mnemonic)} ${to},${from}` : `${styled(mnemonic + suffix)} ${from},${to}`;
  return { site, remedy, before: spell("mov", register, value), instead: spell("xchg", cell, register) };
}

interface Splice {
  readonly from: number;
  readonly to: number;
  readonly text: string;
}

/** An instruction may have one edit at most. */
export function rewrite({ test: { source, rows } }: Translation, edits: readonly Edit[]): string {
  const { text } = source;
  const inserting = edits.filter(({ before }) => before);
  const splices = [
    ...[...groupBy(inserting, ({ site }) => site.instruction.row)].map(([row, group]) =>
      newRow(text, rows[row], group),
    ),
    ...edits.map((edit) => changedCell(text, edit)),
  ].sort((a, b) => a.from - b.from);
  const pieces = splices.map((splice, i) => text.slice(splices[i - 1]?.to ?? 0, splice.from) + splice.text);
  return pieces.join("") + text.slice(splices.at(-1)?.to ?? 0);
}

/** It goes above the row, with the same columns. Labels move up into it, so that no jump passes it by. */
function newRow(text: string, { start, ends }: Row, edits: readonly Edit[]): Splice {
  const lineStart = text.lastIndexOf("\n", start) + 1;
  const from = text.slice(lineStart, start).trim() === "" ? lineStart : start;
  const cells = ends.map((end, thread) => {
    const old = text
      .slice(thread === 0 ? from : ends[thread - 1] + 1, end)
      .split("\n")
      .at(-1)!;
    const edit = edits.find(({ site }) => site.thread === thread);
    if (!edit) return old.replace(/\S/g, " ");
    return `${/^\s*/.exec(old)![0]}${labelsOf(text, edit.site.instruction)}${edit.before}`.padEnd(old.length);
  });
  return { from, to: from, text: `${cells.join("|")};\n` };
}

function labelsOf(text: string, { labelled, position }: Instruction): string {
  return text.slice(labelled ?? position.offset, position.offset);
}

/** The blanks after the instruction give or take room, so that the next column stays where it is. */
function changedCell(text: string, { site: { instruction }, before, instead }: Edit): Splice {
  const { offset, length } = instruction.position;
  const from = before ? (instruction.labelled ?? offset) : offset;
  let to = offset + length;
  while (text[to] === " ") to++;
  return { from, to, text: (instead ?? text.slice(offset, offset + length)).padEnd(to - from) };
}
