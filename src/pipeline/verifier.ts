import { privateGlobals } from "../../transforms/reduction/private.js";
import type { Effort, Trial } from "../../transforms/synthesis/rounds.js";
import type { Verification } from "../../transforms/verification.js";
import { append } from "../analysis/groups.js";
import { keepFor, type Obligation, type Specification } from "../analysis/obligation.js";
import type { Model } from "../model/model.js";
import { itemKey, type Placement } from "../model/placement.js";
import { sameState } from "../semantics/replay.js";
import type { Counterexample } from "../semantics/trace.js";
import { verify } from "./check.js";
import { errorObligation, obligationsOf } from "./obligations.js";
import { inWholeUnits } from "./outcome.js";
import { harmlessPrivate, type PassOptions } from "./passes.js";
import type { SettingsAtDepth } from "./settings.js";
import { hasTime } from "./time.js";

/** A search this small costs less than the reductions that would shrink it. */
const SMALL = 100_000;
/** Before a large search, those among so many processes, each up to so many states. */
const FEW = [
  { moving: 2, maxStates: 200_000_000 },
  { moving: 3, maxStates: 2_000_000 },
];
const LEFT_OVER = 0.15;
const COUNTEREXAMPLES = 8;
const NO_METHOD = { proviso: undefined, underApproximate: undefined };

type TrialOptions = SettingsAtDepth & Effort;

/** Checks one placement after another against the whole specification. */
export class Verifier {
  /** The states of all searches so far. */
  states = 0;
  /** The one that made the largest of them. */
  engine?: string;
  /** Whether one of them speaks only of whole units of time. */
  wholeUnits = false;
  private most = -1;
  readonly names: readonly string[];
  /** The one that failed last comes first. */
  private obligations: readonly Obligation[];
  private readonly errors: Obligation;
  /** Those whose last search was not small. */
  private readonly large = new Set<Obligation>();
  /** The last placement that was too large without the costly reductions. It is no smaller with longer buffers. */
  private readonly outgrown = new Map<Obligation, string>();
  /** The placements under which a search among few processes found nothing. One that adds to them will hardly fail it. */
  private readonly spared = new Map<Obligation, Set<string>[]>();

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
    const light = { ...options, ...NO_METHOD, reduce: lighten(options) };
    const items = `${options.memory} ${options.placement?.map(itemKey).join()}`;
    const large = this.large.has(obligation) || this.outgrown.get(obligation) === items;
    const few = reduce === "auto" && suitsFew(obligation, options);
    const early = few && large && (await this.amongFew(obligation, options));
    if (early && (brief || early.verdict === "violated")) return early;
    if ((brief && !(few && large)) || (reduce === "auto" && !large)) {
      const small = await this.search(obligation, { ...light, maxStates: Math.min(maxStates, SMALL), threads: 1 });
      if ((small.limit !== "states" && small.limit !== "memory") || (brief && !few)) return small;
      this.large.add(obligation);
      if (small.states >= SMALL) this.outgrown.set(obligation, items);
      if (few) return this.decide(obligation, options);
    }
    const full = await (brief ? this.promising(obligation, options) : this.search(obligation, { ...options, reduce }));
    if (full.states > SMALL / 2 || full.limit) this.large.add(obligation);
    else this.large.delete(obligation);
    const closed = full.counterexamples.some(isOpenLasso) ? await this.search(obligation, light) : undefined;
    return closed?.verdict === "violated" ? closed : full;
  }

  /**
   * A violation that only some of the processes take part in. Their runs are far fewer, and are runs of the model. If
   * even the search among the fewest meets a limit, that is the result.
   */
  private async amongFew(obligation: Obligation, options: TrialOptions): Promise<Verification | undefined> {
    const { placement = [] } = options;
    const items = new Set(placement.map(itemKey));
    if (this.spared.get(obligation)?.some((fewer) => [...fewer].every((item) => items.has(item)))) return undefined;
    const reduce = [...harmlessPrivate(options), "slice", "dead"] as const;
    for (const few of FEW.filter(({ moving }) => moving < obligation.model.processes.length)) {
      const maxStates = Math.min(few.maxStates, options.maxStates ?? Infinity);
      const found = await this.search(obligation, { ...options, ...NO_METHOD, ...few, reduce, maxStates });
      if (found.verdict === "violated" || (found.limit && few === FEW[0])) return found;
    }
    append(this.spared, obligation, items);
    return undefined;
  }

  /**
   * A placement that few processes cannot break is likely to be the answer, so even a brief trial searches it in full.
   * Some time is left over, in which a larger placement may still be proved.
   */
  private async promising(obligation: Obligation, options: TrialOptions): Promise<Verification> {
    const { deadline: end = Infinity } = options;
    const deadline = end === Infinity ? undefined : end - LEFT_OVER * (end - performance.now());
    const found = await this.search(obligation, { ...options, reduce: "auto", deadline, proving: true });
    return found.limit === "time" && performance.now() < end ? { ...found, limit: "states" } : found;
  }

  private async search(obligation: Obligation, options: TrialOptions): Promise<Verification> {
    const verification = await verify(obligation, options, options.counterexamples ?? COUNTEREXAMPLES);
    this.states += verification.states;
    this.wholeUnits ||= inWholeUnits(verification);
    if (verification.states > this.most) [this.most, this.engine] = [verification.states, verification.engine];
    return verification;
  }
}

/** Where some processes never move, every deadlock and every infinite run would be false. */
function suitsFew({ model, deadlock, formula }: Obligation, options: TrialOptions): boolean {
  const { engine = "auto", maxStates = Infinity, memory, summary } = options;
  const finite = !deadlock && !formula && !model.property && !hasTime(model, options);
  const buffered = memory !== "sc" && !summary;
  return (
    finite && buffered && engine === "auto" && maxStates > FEW[1].maxStates && model.processes.length > FEW[0].moving
  );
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
