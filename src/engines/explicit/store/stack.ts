import type { Growable } from "./region.js";

export class Stack {
  readonly words: Int32Array;
  length = 0;

  constructor(private readonly region: Growable) {
    this.words = region.words;
  }

  push(value: number): void {
    if (this.length === this.region.length) this.region.ensure(this.length + 1);
    this.words[this.length++] = value;
  }

  pop(): number {
    return this.words[--this.length];
  }

  /** The word that lies this far below the top one. */
  peek(depth = 0): number {
    return this.words[this.length - 1 - depth];
  }
}
