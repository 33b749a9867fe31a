import { error, InputError } from "../model/diagnostic.js";

/** About a second of work. */
const MOST_STEPS = 3_000_000;

/** An automaton can be exponential in its formula, so a translation counts its work and gives up early. */
export class Budget {
  private left = MOST_STEPS;

  spend(steps: number): void {
    this.left -= steps;
    if (this.left >= 0) return;
    const hint = "check the parts of a conjunction as separate properties, or write a property process";
    throw new InputError(error("formula-too-large", "the automaton for this formula is too large", undefined, hint));
  }
}
