import { heed, LimitReached, type Supervision } from "../../src/model/phase.js";
import type { Placement } from "../../src/model/placement.js";
import type { Doubt } from "../store-buffers/losses.js";
import type { Verification } from "../verification.js";
import type { Menu, Selection } from "./choices.js";

export interface RepairProgress {
  /** How many placements have been searched, this one included. */
  readonly round: number;
  readonly depth: number;
  readonly lowerBound: number;
  /** The cost of the best placement that has passed. */
  readonly upperBound?: number;
}

/** What the searches say of one placement. It has passed a full check exactly if there is no `failure`. */
export interface Trial {
  /** A violation, or else a search that reached a limit. */
  readonly failure?: Verification;
  readonly boundMet: boolean;
}

export interface Effort {
  /** Give up where a search is not small. */
  readonly brief?: boolean;
  /** The most that are of use. */
  readonly counterexamples?: number;
}

/** Checks a placement against the whole specification, at one depth. */
export type TryPlacement = (placement: Placement, effort: Effort) => Promise<Trial>;

export interface RoundOptions extends Supervision {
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

  constructor(
    readonly menu: Menu,
    readonly verify: TryPlacement,
    readonly options: RoundOptions,
    public count: number,
  ) {}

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
    const trial = await this.verify(this.menu.placement(selection), { brief });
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
  readonly pause = (): Promise<void> => heed(this.options);
}
