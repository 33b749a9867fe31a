import type { Finding } from "../../../semantics/trace.js";
import { BreadthFirst } from "../search/breadth-first.js";
import { pathsToHits } from "../search/reachability.js";
import { pathTo } from "../search/rescan.js";
import type { Session } from "../session.js";
import { findComponent } from "./components.js";
import { type Graph, Subgraph } from "./graph.js";
import { buildLasso } from "./lasso.js";
import { Owcty } from "./owcty.js";
import { Recording } from "./recording.js";

/** How a search by levels goes about its cycles. */
export interface Tactic {
  /** Whether to note, as edges are recorded, that there may be a cycle. */
  readonly suspects: boolean;
  /** Whether to search the edges so far, at sizes that grow geometrically. */
  looksEarly(recording: Recording, states: number, statesAtLastLook: number): boolean;
  /** Absent if no states are to be removed before the last search. */
  removal(threads: number): ((owcty: Owcty) => Promise<unknown>) | undefined;
}

/** OWCTY as published. It looks early once it suspects a cycle, which may be an unfair one. */
export const OWCTY: Tactic = {
  suspects: true,
  looksEarly: ({ suspect }, states, last) => suspect && states >= 2 * last,
  removal: () => (owcty) => owcty.reachFixpoint(),
};

const NEAR = 200_000;

/** On fewer threads, pruning takes as long as the search that it would spare. */
const PRUNE_FROM_THREADS = 3;

/**
 * Prunes at most once, and leaves the rest to a search that takes linear time. It looks early for a short cycle near the
 * initial state, which depth-first search can pass by.
 */
export const LINEAR: Tactic = {
  suspects: false,
  looksEarly: (_, states, last) => states < NEAR && states >= 4 * last,
  removal: (threads) => (threads < PRUNE_FROM_THREADS ? undefined : (owcty) => owcty.prune()),
};

/** Generates the product breadth-first on all threads, recording its edges, and then looks for a cycle among them. */
export class LevelSearch {
  private readonly recording: Recording;
  private readonly search: BreadthFirst;
  private lookedAt = 0;

  constructor(
    private readonly session: Session,
    unsafe: number,
    private readonly tactic: Tactic,
  ) {
    this.recording = new Recording(session, tactic.suspects);
    this.search = new BreadthFirst(session, { labels: unsafe, wanted: 1 }, this.recording);
  }

  /** Starts the workers now, so that they are ready when the levels are. */
  hire(): void {
    this.search.crew.hire();
  }

  get transitions(): number {
    return this.search.progress.transitions;
  }

  /** Returns nothing if another level must follow. */
  async runLevel(): Promise<Finding[] | undefined> {
    for (const { depth } = this.search.progress; this.search.progress.depth === depth;) {
      if (!(await this.search.advance())) return this.conclude();
    }
    const early = await this.lookEarly();
    return early.length > 0 ? early : undefined;
  }

  private async lookEarly(): Promise<Finding[]> {
    const { count } = this.search.store.root;
    if (!this.tactic.looksEarly(this.recording, count, this.lookedAt)) return [];
    this.lookedAt = count;
    return this.findLasso(this.recording, this.recording.sources());
  }

  private async conclude(): Promise<Finding[]> {
    const { session, recording, search } = this;
    if (search.hits.length > 0) return pathsToHits(session, search);
    const remove = this.tactic.removal(search.crew.size);
    if (!remove) return this.findLasso(recording, recording.sources());
    const owcty = new Owcty(recording, search, session.budget);
    await remove(owcty);
    return this.findLasso(new Subgraph(recording, (state) => owcty.survives(state)), owcty.survivors);
  }

  private async findLasso(graph: Graph, starts: Iterable<number>): Promise<Finding[]> {
    const { session, search } = this;
    const finder = findComponent(graph, session.regions, starts);
    let step = finder.next();
    for (; !step.done; step = finder.next()) await session.budget.check(search.progress);
    const component = step.value;
    if (!component) return [];
    const nearest = (goals: readonly number[]): number => goals.reduce((a, b) => Math.min(a, b));
    const lasso = await session.trace(() => buildLasso(graph, component, (goals) => pathTo(search, nearest(goals))));
    return [{ ...lasso, states: lasso.states.map((id) => session.stateOf(search.store, id)) }];
  }
}
