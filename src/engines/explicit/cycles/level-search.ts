import { LimitReached } from "../../../model/phase.js";
import type { Finding } from "../../../semantics/trace.js";
import type { Budget } from "../../budget.js";
import type { Pace } from "../pace.js";
import { BreadthFirst } from "../search/breadth-first.js";
import { pathsToHits } from "../search/reachability.js";
import { pathTo } from "../search/rescan.js";
import type { Session } from "../session.js";
import { findComponent } from "./components.js";
import { buildLasso } from "./lasso.js";
import { Owcty } from "./owcty.js";
import { Recording } from "./recording.js";
import { ruleOut, trim } from "./ruling-out.js";

/** How a search by levels goes about its cycles. */
export interface Tactic {
  /** Whether to note, as edges are recorded, that there may be a cycle. */
  readonly suspects: boolean;
  /** Whether to search the edges so far, at sizes that grow geometrically. */
  looksEarly(recording: Recording, states: number, statesAtLastLook: number, pace: Pace): boolean;
  /** Rules states out on all threads, before the last search. */
  ruleOut(recording: Recording, search: BreadthFirst, budget: Budget): Promise<void>;
}

/** OWCTY as published. It looks early once it suspects a cycle, which may be an unfair one. */
export const OWCTY: Tactic = {
  suspects: true,
  looksEarly: ({ suspect }, states, last) => suspect && states >= 2 * last,
  ruleOut: (recording, search, budget) => new Owcty(recording, search, budget).reachFixpoint(),
};

/** Takes linear time. It looks early for a short cycle near the initial state, which depth-first search can pass by. */
export const LINEAR: Tactic = {
  suspects: false,
  looksEarly: (_, states, last, { near }) => states < near && states >= 4 * last,
  ruleOut,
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

  /** Returns nothing if another level must follow. This thread first tries `rival`, while the others start the level. */
  async runLevel(rival?: () => Promise<Finding[] | undefined>): Promise<Finding[] | undefined> {
    const { search } = this;
    let answer: Finding[] | undefined;
    const first = async (): Promise<void> => void (answer = await rival?.());
    for (let { depth } = search.progress, round = 0; search.progress.depth === depth; round++) {
      const more = await search.advance(round === 0 ? first : undefined).catch((stop: unknown) => {
        if (!(answer && stop instanceof LimitReached)) throw stop;
      });
      if (answer) return answer;
      if (!more) return this.conclude();
    }
    const early = await this.lookEarly();
    return early.length > 0 ? early : undefined;
  }

  private async lookEarly(): Promise<Finding[]> {
    const { count, top } = this.search.store.root;
    if (!this.tactic.looksEarly(this.recording, count, this.lookedAt, this.session.pace)) return [];
    this.lookedAt = count;
    this.recording.review(top);
    await trim(this.recording, this.search, this.session.budget);
    return this.findLasso();
  }

  private async conclude(): Promise<Finding[]> {
    const { session, recording, search } = this;
    if (search.hits.length > 0) return pathsToHits(session, search);
    recording.review(search.store.root.top);
    await this.tactic.ruleOut(recording, search, session.budget);
    return this.findLasso();
  }

  private async findLasso(): Promise<Finding[]> {
    const { session, recording, search } = this;
    const { graph } = recording;
    const finder = findComponent(graph, session.regions, recording.undecided(), recording.places);
    let step = finder.next();
    for (; !step.done; step = finder.next()) await session.budget.check(search.progress);
    const component = step.value;
    if (!component) return [];
    const nearest = (goals: readonly number[]): number => goals.reduce((a, b) => Math.min(a, b));
    const lasso = await session.trace(() => buildLasso(graph, component, (goals) => pathTo(search, nearest(goals))));
    return [{ ...lasso, states: lasso.states.map((id) => session.stateOf(search.store, id)) }];
  }
}
