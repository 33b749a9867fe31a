import { type CharStream, type Interval, Token } from "antlr4ng";

/** Reads a string in place. ANTLR's own stream copies it, and counts code points where positions count code units. */
export class TextStream implements CharStream {
  name = "";
  index = 0;

  constructor(private readonly text: string) {}

  get size(): number {
    return this.text.length;
  }

  LA(ahead: number): number {
    const index = this.index + (ahead > 0 ? ahead - 1 : ahead);
    return index >= 0 && index < this.text.length ? this.text.charCodeAt(index) : Token.EOF;
  }

  consume(): void {
    this.index++;
  }

  seek(index: number): void {
    this.index = Math.min(index, this.text.length);
  }

  reset(): void {
    this.index = 0;
  }

  mark(): number {
    return -1;
  }

  release(): void {}

  getTextFromRange(start: number, stop: number): string {
    return this.text.slice(start, stop + 1);
  }

  getTextFromInterval({ start, stop }: Interval): string {
    return this.getTextFromRange(start, stop);
  }

  getSourceName(): string {
    return this.name;
  }
}
