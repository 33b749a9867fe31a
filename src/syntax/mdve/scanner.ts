import { type Cell, codeOf, type Text } from "./text.js";

const WORD_START = /[A-Za-z_]/;
const WORD_PART = /\w/;

/** m4's input: the expansion of a macro is put back in front of what remains, and read again. */
export class Scanner {
  /** The next character is the last. */
  private readonly pending: Cell[] = [];

  unread(text: Text): void {
    for (let i = text.length - 1; i >= 0; i--) this.pending.push(text[i]);
  }

  /** "" at the end of the input. */
  peek(ahead = 0): string {
    const index = this.pending.length - 1 - ahead;
    return index < 0 ? "" : String.fromCharCode(codeOf(this.pending[index]));
  }

  take(): Cell {
    return this.pending.pop()!;
  }

  takeWhile(pattern: RegExp): Cell[] {
    const taken: Cell[] = [];
    while (pattern.test(this.peek())) taken.push(this.take());
    return taken;
  }

  takeWord(): Cell[] | undefined {
    return WORD_START.test(this.peek()) ? this.takeWhile(WORD_PART) : undefined;
  }

  /** With its line end. */
  takeLine(): Cell[] {
    const line = this.takeWhile(/[^\n]/);
    if (this.peek()) line.push(this.take());
    return line;
  }

  /** Moves what follows an opening quote, up to its closing one. Returns false if the input ends first. */
  takeQuoted(into: Cell[]): boolean {
    for (let depth = 1; this.peek();) {
      if (this.peek() === "`") depth++;
      else if (this.peek() === "'") depth--;
      const cell = this.take();
      if (depth === 0) return true;
      into.push(cell);
    }
    return false;
  }
}
