import type { Finding } from "../../../semantics/trace.js";
import type { Session } from "../session.js";
import type { Regions } from "../store/region.js";
import { findComponent } from "./components.js";
import { type Graph, type Pausing, Subgraph, targetsOf } from "./graph.js";
import { approachWithin, buildLasso, memberOf } from "./lasso.js";
import { ProductGraph, UnsafeState } from "./product-graph.js";

/** Returns states that are strongly connected and hold an accepting cycle, if there are any. */
export type CycleFinder = (graph: Graph, regions: Regions) => Pausing<number[] | undefined>;

/** A lasso with no more states is not worth shortening. */
const SHORT_ENOUGH = 4;

/** Runs a cycle finder on the product as it is generated, on one thread, in stretches of the caller's choice. */
export class OnTheFly {
  private readonly graph: ProductGraph;
  private readonly search: Pausing<number[] | undefined>;
  private depth = 0;

  constructor(
    private readonly session: Session,
    unsafe: number,
    find: CycleFinder,
  ) {
    this.graph = new ProductGraph(session, unsafe);
    this.search = find(this.graph, session.regions);
    session.track(() => ({ ...this.progress, boundMet: this.graph.boundMet }));
  }

  private get progress(): { states: number; transitions: number; depth: number } {
    return { states: this.graph.store.root.count, transitions: this.graph.transitions, depth: this.depth };
  }

  /** Returns nothing if it has no answer after that many transitions in all. */
  async runUntil(transitions: number): Promise<Finding[] | undefined> {
    const { session, graph } = this;
    const found = await this.seek(transitions).catch((stop: unknown) => {
      if (!(stop instanceof UnsafeState)) throw stop;
      graph.watched = 0;
      return session.trace(() => [{ states: approachWithin(graph)([stop.state]) }]);
    });
    return found?.map((finding) => ({
      ...finding,
      states: finding.states.map((id) => session.stateOf(graph.store, id)),
    }));
  }

  private async seek(transitions: number): Promise<Finding<number>[] | undefined> {
    while (this.graph.transitions < transitions) {
      const { done, value } = this.search.next();
      if (done && value) return [await this.session.trace(() => this.shortLasso(value))];
      if (!done) this.depth = value;
      await this.session.budget.check(this.progress);
      if (done) return [];
    }
  }

  /** A depth-first search can stray far. If there is an accepting cycle near the initial state, this finds it. */
  private shortLasso(component: readonly number[]): Finding<number> {
    const { graph } = this;
    graph.watched = 0;
    const effort = Math.min(Math.max(4000, graph.size), 100_000);
    let best = buildLasso(graph, component, approachWithin(graph));
    for (let size = 250; size <= effort && best.states.length > SHORT_ENOUGH; size *= 4) {
      const near = new Subgraph(graph, memberOf(nearest(graph, size)));
      const found = this.componentOf(near);
      if (!found) continue;
      const lasso = buildLasso(near, found, approachWithin(near));
      if (lasso.states.length < best.states.length) best = lasso;
      break;
    }
    return best;
  }

  private componentOf(graph: Graph): number[] | undefined {
    const search = findComponent(graph, this.session.regions);
    let step = search.next();
    while (!step.done) step = search.next();
    return step.value;
  }
}

/** About `size` states, in breadth-first order. */
function nearest(graph: Graph, size: number): number[] {
  const seen = new Set([0]);
  for (const state of seen) {
    if (seen.size >= size) break;
    for (const target of targetsOf(graph, state)) seen.add(target);
  }
  return [...seen];
}
