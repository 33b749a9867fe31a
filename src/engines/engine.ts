import type { Queueing } from "../analysis/order/cycle-effects.js";
import type { Keep } from "../analysis/order/keep.js";
import { isTimed } from "../model/clocks.js";
import type { Ctl } from "../ltl/ctl.js";
import type { Expr } from "../model/expression.js";
import type { Model } from "../model/model.js";
import type { Exploration, SearchResult } from "../results/search.js";
import type { Query } from "../semantics/trace.js";
import type { Limits } from "./budget.js";
import type { Method } from "./methods.js";

/** A model, and what to find out about it. */
export interface Job {
  readonly model: Model;
  readonly query: Query;
  /** The most findings that are of use. One is always enough. */
  readonly findings?: number;
  readonly order?: Order;
  /** What an engine must preserve if it reduces the search in a way of its own. */
  readonly keep?: Keep;
  /** For an engine that runs another program. */
  readonly print?: Print;
  /** Only the symbolic engine is given one. The model then has no property process. */
  readonly branching?: Branching;
}

/** A CTL formula. A finding shows its violation as far as one path can. */
export interface Branching {
  readonly formula: Ctl;
  /** A path is fair if, for one of these, it ends up `within` for good and visits each acceptance set infinitely often. */
  readonly fairness: readonly { readonly within: Expr; readonly acceptance: readonly Expr[] }[];
}

export type Format = "promela" | "pins" | "dve";

/** Throws an `InputError` if the program would misread the text. */
export type Print = (format: Format, model: Model, query: Query, limits: Limits) => Promise<string>;

/** Leave to put steps off during the search, with what must survive that. */
export interface Order {
  readonly method: Method;
  /** Whether local state graphs refine the conflicts. */
  readonly lssa?: boolean;
  /** Whether the reduction must suit a search on all threads. */
  readonly parallel?: boolean;
  /** The job's model before a formula's automaton and fairness were added. It has the same transitions. */
  readonly system: Model;
  readonly keep: Keep;
  /** Whether cycles matter, and not only what can be reached. */
  readonly liveness: boolean;
  readonly queueing: Queueing;
}

/** An engine knows DVE and acceptance conditions, and nothing of memory models. A limit is a result, and no exception. */
export interface Engine<Options> {
  /** Why it cannot do the job, if it cannot. */
  refusal(job: Job, aim: "search" | "count", options: Options): string | undefined;
  /** Without this, it is given timed models only once they are digitised. */
  readonly takesClocks?: true;
  /** If not, it is given a plain Büchi process. */
  takesAcceptanceSets(options: Options): boolean;
  /**
   * Looks for a violation of the query or of an assertion, a run-time error, or an accepting cycle. With a property
   * process it sees only the states of the product.
   */
  search(job: Job, budget: Limits, options: Options): Promise<SearchResult>;
  /** Counts the reachable states: of the product if the model has a property process, else of the system. */
  count(job: Job, budget: Limits, options: Options): Promise<Exploration>;
}

/** All that a check needs. */
export type Searcher<Options> = Omit<Engine<Options>, "count">;

/** The engine's own refusal, unless the job has clocks that it would overlook. */
export function refusalOf<Options>(
  engine: Searcher<Options>,
  job: Job,
  aim: "search" | "count",
  options: Options,
): string | undefined {
  return isTimed(job.model) && !engine.takesClocks ? "this engine knows no clocks" : engine.refusal(job, aim, options);
}
