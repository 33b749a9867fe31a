import { BreadthFirst } from "../search/breadth-first.js";
import type { Finding } from "../search/finding.js";
import { pathsToHits } from "../search/reachability.js";
import { pathTo } from "../search/rescan.js";
import type { Engine } from "../session.js";
import { findComponent } from "./components.js";
import { type Graph, Subgraph } from "./graph.js";
import { buildLasso } from "./lasso.js";
import { Owcty } from "./owcty.js";
import { Recording } from "./recording.js";

const NEAR = 200_000;

/** On fewer threads, pruning takes as long as the search that it would spare. */
const PRUNE_FROM_THREADS = 3;

/** Generates the product breadth-first on all threads, recording its edges, and then looks for a cycle among them. */
export class LevelSearch {
  private readonly recording: Recording;
  private readonly search: BreadthFirst;
  private lookedAt = 0;

  /** `pure` is OWCTY as published. Otherwise it prunes at most once, and leaves the rest to a search that takes linear time. */
  constructor(
    private readonly engine: Engine,
    unsafe: number,
    private readonly pure: boolean,
  ) {
    this.recording = new Recording(engine, pure);
    this.search = new BreadthFirst(engine, { labels: unsafe, wanted: 1 }, this.recording);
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

  /**
   * Searches the edges so far, at sizes that grow geometrically. OWCTY does so once it suspects a cycle, which may be an
   * unfair one. Otherwise the aim is a short cycle near the initial state, which depth-first search can pass by.
   */
  private async lookEarly(): Promise<Finding[]> {
    const { count } = this.search.store.root;
    const worthIt = this.pure ? this.recording.suspect : count < NEAR;
    if (!worthIt || count < (this.pure ? 2 : 4) * this.lookedAt) return [];
    this.lookedAt = count;
    return this.findLasso(this.recording, this.recording.sources());
  }

  private async conclude(): Promise<Finding[]> {
    const { engine, recording, search } = this;
    if (search.hits.length > 0) return pathsToHits(engine, search);
    if (!this.pure && search.crew.size < PRUNE_FROM_THREADS) return this.findLasso(recording, recording.sources());
    const owcty = new Owcty(recording, search, engine.budget);
    await (this.pure ? owcty.reachFixpoint() : owcty.prune());
    return this.findLasso(new Subgraph(recording, (state) => owcty.survives(state)), owcty.survivors);
  }

  private async findLasso(graph: Graph, starts: Iterable<number>): Promise<Finding[]> {
    const { engine, search } = this;
    const finder = findComponent(graph, engine.regions, starts);
    let step = finder.next();
    for (; !step.done; step = finder.next()) await engine.budget.check(search.progress);
    const component = step.value;
    if (!component) return [];
    const nearest = (goals: readonly number[]): number => goals.reduce((a, b) => Math.min(a, b));
    const lasso = await engine.trace(() => buildLasso(graph, component, (goals) => pathTo(search, nearest(goals))));
    return [{ ...lasso, states: lasso.states.map((id) => engine.stateOf(search.store, id)) }];
  }
}
