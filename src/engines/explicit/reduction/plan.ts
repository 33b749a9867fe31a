// Puts together a method, a proviso and the sticky moves that one property needs.

import { ignoringMatters, refuseUnsound } from "../../../analysis/order/keep.js";
import { localIndependence } from "../../../analysis/order/lssa.js";
import { unfold } from "../../../analysis/order/unfold.js";
import { error, InputError } from "../../../model/diagnostic.js";
import type { Order } from "../../engine.js";
import { hasPhases, type Method, type ProvisoName } from "../../methods.js";
import type { SearchReduction } from "../session.js";
import { sharedWords } from "../store/region.js";
import { type Interference, interferenceOf } from "./interference.js";
import { byStateAlone, underProviso, withSelectiveCaching } from "./reductions.js";
import type { Choice } from "./selection.js";
import { StickyMoves } from "./sticky.js";

const CHOOSERS: Readonly<Record<Method, Choice["chooser"]>> = {
  stubborn: "stubborn",
  cluster: "cluster",
  ample: "ample",
  twophase: "deterministic",
  selective: "deterministic",
  improviso: "ample",
};

/** The table of conflicts is quadratic in their number. */
const MOST_TRANSITIONS = 40_000;

export class Plan {
  readonly sticky: StickyMoves;
  private readonly interference: Interference;

  constructor(private readonly order: Order) {
    const { system: model, method, queueing, keep, lssa } = order;
    refuseUnsound(method, model, keep);
    if (model.processes.flatMap(({ transitions }) => transitions).length > MOST_TRANSITIONS) {
      throw new InputError(error("bad-reduction", `"${method}" takes at most ${MOST_TRANSITIONS} transitions`));
    }
    const unfolded = unfold(model);
    const independent = lssa ? localIndependence(unfolded.model, false) : undefined;
    const traps = keep.deadlock || keep.temporal !== undefined;
    this.interference = interferenceOf(unfolded, { bounds: keep.bounds, traps, independent });
    this.sticky = new StickyMoves(unfolded.model, queueing, keep, this.interference);
  }

  /** Given no proviso, it takes the one that expands least. It is exact if all visible moves are sensitive. */
  reduction(
    proviso = this.ifNeeded(this.order.liveness ? "colour" : "safe"),
    sensitive = this.sticky.visible,
  ): SearchReduction {
    if (this.order.liveness && (proviso === "safe" || proviso === "closed")) {
      const message = `the proviso "${proviso}" lets a cycle put a step off for ever, so it cannot decide liveness`;
      throw new InputError(error("unsound-reduction", message, undefined, "the proviso colour can"));
    }
    return this.withSticky(sensitive, proviso);
  }

  /** It looks at one state at a time, and so runs on all threads. */
  parallel(): SearchReduction {
    return this.withSticky(this.sticky.visible, this.ifNeeded("sticky"));
  }

  /** The caller answers for what this keeps. */
  withSticky(moves: readonly number[], proviso?: ProvisoName): SearchReduction {
    const { method } = this.order;
    const { conditions, rules } = this.interference;
    const choiceWith = (breakers: readonly number[]): Choice => {
      const sticky = sharedWords(rules.actors.length);
      for (const move of [...this.sticky.committing, ...moves, ...breakers]) sticky[move] = 1;
      return { chooser: CHOOSERS[method], rules, sticky };
    };
    const choice = choiceWith([]);
    if (!proviso && !hasPhases(method)) return byStateAlone(conditions, choice);
    const onTheFly = choiceWith(this.sticky.cycleBreakers());
    if (method === "selective") return withSelectiveCaching(conditions, choice, onTheFly);
    const name = hasPhases(method) ? "phases" : proviso!;
    return name === "sticky" ? byStateAlone(conditions, onTheFly) : underProviso(conditions, choice, name, onTheFly);
  }

  private ifNeeded(proviso: ProvisoName): ProvisoName | undefined {
    return ignoringMatters(this.order.system, this.order.keep) ? proviso : undefined;
  }
}
