/** A character together with the offset in the source that it came from, packed into one number. */
export type Cell = number;
export type Text = readonly Cell[];

const CODES = 2 ** 16;

export function codeOf(cell: Cell): number {
  return cell & (CODES - 1);
}

export function originOf(cell: Cell): number {
  return Math.floor(cell / CODES);
}

/** The source itself, in which each character is its own origin. */
export function sourceText(text: string): Text {
  return Array.from({ length: text.length }, (_, offset) => offset * CODES + text.charCodeAt(offset));
}

/** Text that a macro has made, all of which points to one place. */
export function madeText(text: string, origin: number): Text {
  const cells: Cell[] = [];
  for (let i = 0; i < text.length; i++) cells.push(origin * CODES + text.charCodeAt(i));
  return cells;
}

export function plain(text: Text = []): string {
  let result = "";
  for (const cell of text) result += String.fromCharCode(codeOf(cell));
  return result;
}

export function append(target: Cell[], text: Text): void {
  for (const cell of text) target.push(cell);
}
