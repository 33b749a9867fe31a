import { Budget, LimitReached } from "../../src/engines/budget.js";
import type { Verification, VerifyOptions } from "../../src/pipeline/replay.js";
import type { Trial, Verifier } from "../../src/pipeline/verifier.js";
import type { Doubt } from "../store-buffers/losses.js";
import type { Menu, Selection } from "./choices.js";

export interface RepairProgress {
  /** How many placements have been searched, this one included. */
  readonly round: number;
  readonly depth: number;
  readonly lowerBound: number;
  /** The cost of the best placement that has passed. */
  readonly upperBound?: number;
}

export interface RoundOptions extends VerifyOptions {
  readonly depth: number;
  readonly onRound?: (progress: RepairProgress) => void;
}

/** A selection that has passed a full check. */
export interface Solution {
  readonly selection: Selection;
  readonly exact: boolean;
}

/** What a repair has established at one depth. It stays true when a limit ends the strategy that works on it. */
export class Rounds {
  /** No correct selection costs less. It is infinite once there is proved to be none. */
  lowerBound = 0;
  /** The same from real violations alone, and so for buffers of any length. It is lower only if there are `doubts`. */
  realBound = 0;
  doubts: ReadonlySet<Doubt> = new Set();
  /** The cheapest that have passed, all of one cost. */
  best: readonly Solution[] = [];
  lastViolation?: Verification;
  private readonly budget: Budget;

  constructor(
    readonly menu: Menu,
    private readonly verifier: Verifier,
    readonly options: RoundOptions,
    public count: number,
  ) {
    this.budget = new Budget({ deadline: options.deadline, signal: options.signal });
  }

  get upperBound(): number {
    return this.best.length > 0 ? this.menu.cost(this.best[0].selection) : Infinity;
  }

  /** Checks a selection, and keeps it if it passes. A `brief` search gives up soon. */
  async try(selection: Selection, { brief = false } = {}): Promise<Trial> {
    const { lowerBound, options } = this;
    await this.pause();
    const upperBound = this.best.length > 0 ? this.upperBound : undefined;
    this.count++;
    options.onRound?.({ round: this.count, depth: options.depth, lowerBound, upperBound });
    const trial = await this.verifier.try(this.menu.placement(selection), { ...options, brief });
    if (!trial.failure) this.accept({ selection, exact: !trial.boundMet });
    else if (trial.failure.verdict === "violated") this.lastViolation = trial.failure;
    return trial;
  }

  /** The violation under the selection, if there is one. Throws `LimitReached`. */
  async refute(selection: Selection): Promise<Verification | undefined> {
    const { failure } = await this.try(selection);
    if (failure?.verdict === "inconclusive") throw new LimitReached(failure.limit!);
    return failure;
  }

  accept(solution: Solution): void {
    const cost = this.menu.cost(solution.selection);
    const others = this.best.filter(({ selection }) => selection.join() !== solution.selection.join());
    if (cost <= this.upperBound) this.best = cost < this.upperBound ? [solution] : [...others, solution];
  }

  /** Lets signals be heard between searches. Throws `LimitReached`. */
  readonly pause = (): Promise<void> => this.budget.check({ states: 0, transitions: 0, depth: 0 });
}
