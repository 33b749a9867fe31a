// The moves that a search takes only in fully expanded states. docs/internals/search-reductions.md has the reasons.

import type { Footprint } from "../../../analysis/footprint.js";
import { coverCycles } from "../../../analysis/order/cycle-cover.js";
import { cycleEffects, type Queueing } from "../../../analysis/order/cycle-effects.js";
import type { Keep } from "../../../analysis/order/keep.js";
import { observedLocations, visibleWrite } from "../../../analysis/visibility.js";
import type { Model } from "../../../model/model.js";
import type { Interference } from "./interference.js";
import { columnsOf, listOf } from "./tables.js";

/** Moves are numbered as in the rules. */
export class StickyMoves {
  /** Those that the property or its fairness can notice. */
  readonly visible: number[] = [];
  /** Those into or out of a committed state, which hold the others up. */
  readonly committing: number[] = [];
  private readonly others = new Map<Footprint, number>();
  private breakers?: readonly number[];

  constructor(
    private readonly model: Model,
    private readonly stores: Queueing,
    keep: Keep,
    private readonly interference: Interference,
  ) {
    const observed = observedLocations(model, keep.observed);
    const isVisible = (footprint: Footprint, move: number): boolean | undefined =>
      visibleWrite(footprint, observed) !== undefined ||
      (keep.temporal?.flushFairness && this.stores.pushes(footprint)) ||
      (keep.temporal?.weakFairness && this.wakesAnother(footprint, move));
    interference.footprints.forEach((footprint, move) => {
      if (!footprint) return;
      const { process, transition } = footprint;
      if ([transition.from, transition.to].some((state) => process.committed.includes(state)))
        this.committing.push(move);
      else if (isVisible(footprint, move)) this.visible.push(move);
      else this.others.set(footprint, move);
    });
  }

  /** Further moves, such that every cycle of the system has a sticky one. */
  cycleBreakers(): readonly number[] {
    return (this.breakers ??= this.breakCycles());
  }

  private breakCycles(): number[] {
    const { model, others, stores } = this;
    // Here a store may meet a full queue and replace an entry, so it need not raise the number of pending stores.
    const unsure = { pushes: () => false, discards: (f: Footprint) => stores.pushes(f) || stores.discards(f) };
    const effects = new Map(Array.from(others.keys(), (f) => [f, cycleEffects(model, unsure, f)]));
    const { rivals } = this.interference.rules;
    const covers = coverCycles(effects, (footprint) => rivals[others.get(footprint)!] > 0);
    return [...covers].flatMap(([footprint, { kind }]) => (kind === "sticky" ? [others.get(footprint)!] : []));
  }

  /** Whether it may enable a step in which another process takes part. */
  private wakesAnother({ process, transition }: Footprint, move: number): boolean {
    const { rules, footprints } = this.interference;
    const woken = columnsOf(rules.enables, move).flatMap((condition) => listOf(rules.users, condition));
    const others = woken.map((user) => footprints[user]);
    return !!transition.sync || others.some((other) => other && (other.process !== process || other.rendezvous));
  }
}
