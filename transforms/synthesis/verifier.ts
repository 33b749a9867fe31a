import { sameState } from "../../src/checker/replay.js";
import type { Model } from "../../src/model/model.js";
import { errorObligation, type Obligation, obligationsOf, type Specification } from "../pipeline/obligation.js";
import { type Verification, verify, type VerifyOptions } from "../pipeline/verify.js";
import type { Placement } from "../store-buffers/placement.js";

/** A search this small costs less than the reductions that would shrink it. */
const SMALL_SEARCH = Number(process.env.SMALL ?? 100_000);
const COUNTEREXAMPLES = Number(process.env.CEX ?? 8);

/** What the searches say of one placement. It has passed a full check exactly if there is no `failure`. */
export interface Trial {
  /** A violation, or else a search that reached a limit. */
  readonly failure?: Verification;
  readonly boundMet: boolean;
}

/** Checks one placement after another against the whole specification. */
export class Verifier {
  /** The states of all searches so far. */
  states = 0;
  readonly names: readonly string[];
  /** The one that failed last comes first. */
  private obligations: readonly Obligation[];
  private readonly errors: Obligation;

  constructor(model: Model, specification: Specification) {
    this.obligations = obligationsOf(model, specification);
    this.names = this.obligations.map(({ name }) => name);
    this.errors = errorObligation(model);
  }

  get liveness(): boolean {
    return this.obligations.some(({ liveness }) => liveness);
  }

  async try(placement: Placement, options: VerifyOptions): Promise<Trial> {
    const done: Verification[] = [];
    for (const obligation of [...this.obligations, this.errors]) {
      if (obligation === this.errors && done.some((one) => one.verdict !== "holds" || one.wholeSystem)) break;
      const verification = await this.decide(obligation, { ...options, placement });
      done.push(verification);
      if (verification.verdict !== "violated") continue;
      this.obligations = this.obligations.toSorted((a, b) => Number(b === obligation) - Number(a === obligation));
      return { failure: verification, boundMet: false };
    }
    return {
      failure: done.find(({ verdict }) => verdict !== "holds"),
      boundMet: done.some(({ boundMet }) => boundMet),
    };
  }

  /** Private globals stay unbuffered in every search, since under TSO that changes what a depth lets through. */
  private async decide(obligation: Obligation, options: VerifyOptions): Promise<Verification> {
    const { reduce = "auto", maxStates = Infinity } = options;
    const plain = reduce === "auto" || (reduce !== "none" && reduce.includes("private")) ? ["private" as const] : [];
    if (reduce === "auto") {
      const small = await this.search(obligation, {
        ...options,
        reduce: plain,
        maxStates: Math.min(maxStates, SMALL_SEARCH),
        threads: 1,
      });
      if (small.limit !== "states") return small;
    }
    const full = await this.search(obligation, { ...options, reduce });
    // A lasso that closes only once data is sliced away cannot be replayed, and would teach little.
    const open = full.counterexamples.some(
      ({ trace: { states, loop } }) => loop !== undefined && !sameState(states[loop], states.at(-1)!),
    );
    const closed = open ? await this.search(obligation, { ...options, reduce: plain }) : undefined;
    return closed?.verdict === "violated" ? closed : full;
  }

  private async search(obligation: Obligation, options: VerifyOptions): Promise<Verification> {
    const t = performance.now();
    const verification = await verify(obligation, { counterexamples: COUNTEREXAMPLES, ...options });
    if (process.env.TRACE)
      console.error(
        options.placement?.length,
        options.reduce,
        verification.verdict,
        verification.states,
        verification.counterexamples.map((c) => c.trace.steps.length).join(),
        Math.round(performance.now() - t),
        Math.round(performance.now()),
      );
    this.states += verification.states;
    return verification;
  }
}
