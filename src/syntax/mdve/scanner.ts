import { type Cell, codeOf, type Text } from "./text.js";

/** Tells which character codes belong, from a table: a pattern for each character would be far slower. */
export type CharacterClass = (code: number) => boolean;

const ASCII = 128;

export function characterClass(pattern: RegExp): CharacterClass {
  const table = Array.from({ length: ASCII + 1 }, (_, code) => pattern.test(String.fromCharCode(code)));
  return (code) => table[Math.min(code, ASCII)];
}

const [OPEN_QUOTE, CLOSE_QUOTE] = [..."`'"].map((quote) => quote.charCodeAt(0));
const IN_LINE = characterClass(/[^\n]/);

/** m4's input: the expansion of a macro is put back in front of what remains, and read again. */
export class Scanner {
  /** Filled from `next` to the end. */
  private cells = new Float64Array(0);
  private next = 0;

  unread(text: Text): void {
    if (text.length > this.next) {
      const grown = new Float64Array(2 * (this.cells.length + text.length));
      grown.set(this.cells, grown.length - this.cells.length);
      this.next += grown.length - this.cells.length;
      this.cells = grown;
    }
    this.cells.set(text, (this.next -= text.length));
  }

  /** "" at the end of the input. */
  peek(ahead = 0): string {
    return this.next + ahead < this.cells.length ? String.fromCharCode(codeOf(this.cells[this.next + ahead])) : "";
  }

  startsWith(belongs: CharacterClass): boolean {
    return this.next < this.cells.length && belongs(codeOf(this.cells[this.next]));
  }

  take(): Cell {
    return this.cells[this.next++];
  }

  takeWhile(belongs: CharacterClass, into: Cell[] = []): Cell[] {
    while (this.startsWith(belongs)) into.push(this.cells[this.next++]);
    return into;
  }

  /** With its line end. */
  takeLine(into: Cell[] = []): void {
    this.takeWhile(IN_LINE, into);
    if (this.peek()) into.push(this.take());
  }

  /** Moves what follows an opening quote, up to its closing one. Returns false if the input ends first. */
  takeQuoted(into: Cell[]): boolean {
    for (let depth = 1; this.next < this.cells.length;) {
      const cell = this.cells[this.next++];
      if (codeOf(cell) === OPEN_QUOTE) depth++;
      else if (codeOf(cell) === CLOSE_QUOTE && --depth === 0) return true;
      into.push(cell);
    }
    return false;
  }
}
