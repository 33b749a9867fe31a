import { privateGlobals } from "../../transforms/reduction/private.js";
import type { Effort, Trial } from "../../transforms/synthesis/rounds.js";
import type { Verification } from "../../transforms/verification.js";
import { keepFor, type Obligation, type Specification } from "../analysis/obligation.js";
import type { Model } from "../model/model.js";
import type { Placement } from "../model/placement.js";
import { sameState } from "../semantics/replay.js";
import type { Counterexample } from "../semantics/trace.js";
import { verify } from "./check.js";
import { errorObligation, obligationsOf } from "./obligations.js";
import { harmlessPrivate, type PassOptions } from "./passes.js";
import type { SettingsAtDepth } from "./settings.js";

/** A search this small costs less than the reductions that would shrink it. */
const SMALL = 100_000;
const COUNTEREXAMPLES = 8;

type TrialOptions = SettingsAtDepth & Effort;

/** Checks one placement after another against the whole specification. */
export class Verifier {
  /** The states of all searches so far. */
  states = 0;
  /** The one that made the largest of them. */
  engine?: string;
  private most = -1;
  readonly names: readonly string[];
  /** The one that failed last comes first. */
  private obligations: readonly Obligation[];
  private readonly errors: Obligation;
  /** Those whose last search was not small. */
  private readonly large = new Set<Obligation>();

  constructor(model: Model, specification: Specification) {
    this.obligations = obligationsOf(model, specification);
    this.names = this.obligations.map(({ name }) => name);
    this.errors = errorObligation(model);
  }

  get liveness(): boolean {
    return this.obligations.some(({ liveness }) => liveness);
  }

  /** The globals that one process has to itself, under every obligation. */
  get privateGlobals(): Set<string> {
    const [first, ...others] = this.obligations.map((one) => privateGlobals(one.model, keepFor(one)));
    return new Set([...first].filter((name) => others.every((set) => set.has(name))));
  }

  async try(placement: Placement, options: TrialOptions): Promise<Trial> {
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

  private async decide(obligation: Obligation, options: TrialOptions): Promise<Verification> {
    const { reduce = "auto", maxStates = Infinity, brief } = options;
    const light = { ...options, reduce: lighten(options), proviso: undefined, underApproximate: undefined };
    if (brief || (reduce === "auto" && !this.large.has(obligation))) {
      const small = await this.search(obligation, { ...light, maxStates: Math.min(maxStates, SMALL), threads: 1 });
      if (brief || (small.limit !== "states" && small.limit !== "memory")) return small;
    }
    const full = await this.search(obligation, { ...options, reduce });
    if (full.states > SMALL / 2) this.large.add(obligation);
    else this.large.delete(obligation);
    const closed = full.counterexamples.some(isOpenLasso) ? await this.search(obligation, light) : undefined;
    return closed?.verdict === "violated" ? closed : full;
  }

  private async search(obligation: Obligation, options: TrialOptions): Promise<Verification> {
    const verification = await verify(obligation, options, options.counterexamples ?? COUNTEREXAMPLES);
    this.states += verification.states;
    if (verification.states > this.most) [this.most, this.engine] = [verification.states, verification.engine];
    return verification;
  }
}

/** Leaves out the reductions that take time. `private` stays, since it can change what a depth lets through. */
function lighten({ reduce = "auto", ...options }: PassOptions): PassOptions["reduce"] {
  if (reduce === "auto") return harmlessPrivate(options);
  return reduce !== "none" && reduce.includes("private") ? ["private"] : "none";
}

/** A lasso that closes only once data is sliced away cannot be replayed, and would teach little. */
function isOpenLasso({ trace: { states, loop } }: Counterexample): boolean {
  return loop !== undefined && !sameState(states[loop], states.at(-1)!);
}
