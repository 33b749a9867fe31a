// A proviso has to walk the whole reduced system before the search proper can start. The lookout ends that walk as soon
// as it has a violation. It never says "holds", and what it finds is a run of the model, so it needs no proviso.

import type { SearchResult } from "../../../results/search.js";
import type { Search, SearchReduction, Session } from "../session.js";
import type { SystemGraph } from "./system-graph.js";

/** Scouts set out each time the walk has grown by `growth`, for `least` states and a share of the walk's. */
const SCOUTING = { least: 10_000, share: 1 / 2, growth: 4 };

/** Carries a violation out of the walk. */
export class Sighting extends Error {
  constructor(readonly result: SearchResult) {
    super("A violation was found before the search.");
  }
}

export class Lookout {
  private due = 0;

  /** A scout is a short search on the fly, without a reduction or under one that looks at one state at a time. */
  constructor(
    private readonly search: Search,
    private scouts: readonly (SearchReduction | undefined)[],
  ) {}

  /** Throws a `Sighting` if a scout finds a violation, or if the walk has met one. */
  async look(session: Session, system: SystemGraph): Promise<void> {
    if (system.states >= this.due) await this.scout(system.states, session.budget.maxStates);
    if (system.unsafe === undefined) return;
    const states = await session.trace(() => system.pathTo(system.unsafe!));
    throw new Sighting({ verdict: "violated", ...session.counts, findings: [{ states }] });
  }

  private async scout(walked: number, most: number): Promise<void> {
    const { least, share, growth } = SCOUTING;
    this.due = growth * Math.max(least, walked);
    const maxStates = Math.min(most, least + share * walked);
    for (const reduction of this.scouts) {
      const result = await this.search({ reduction, maxStates, threads: 1, onProgress: undefined });
      if (result.verdict === "violated") throw new Sighting(result);
      if (result.verdict === "holds") return void (this.scouts = []);
    }
  }
}
