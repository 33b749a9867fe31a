import { type Selection, union } from "./choices.js";

const LAYERS = 4;

/**
 * Choices that are added to a candidate only to keep its search small. A candidate that is far from correct can have
 * far more states than the repair will. A padded one still gives sound clauses, and an upper bound if it passes.
 */
export class Padding {
  /** How many choices have come off for good, and how many more are off on trial. */
  private peeled = 0;
  private layer: number;

  constructor(private readonly choices: Selection) {
    this.layer = Math.ceil(choices.length / LAYERS);
  }

  pad(candidate: Selection): Selection {
    return union(candidate, this.choices.slice(this.peeled + this.layer));
  }

  peel(): void {
    this.peeled += this.layer;
  }

  /** After a search that was too large: puts part of the layer back. False if the rest is too thin to try. */
  thicken(candidate: Selection): boolean {
    const { length } = this.pad(candidate);
    while (this.layer > 0 && this.pad(candidate).length === length) this.layer >>= 1;
    return this.layer > 0;
  }
}
