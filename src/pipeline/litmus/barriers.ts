/**
 * The cheapest remedies that forbid the outcome of a reordered test. A remedy only takes runs away. So each run to the
 * outcome is held against as many remedies as it survives, and any repair has to take one of the others.
 */
import { editsFor, type Offer, offersFor, withOffers } from "../../../transforms/reordering/offers.js";
import type { Reordered } from "../../../transforms/reordering/reorder.js";
import { movesIn, survives } from "../../../transforms/reordering/schedule.js";
import type { Selection } from "../../../transforms/synthesis/choices.js";
import { cheapestSolution, type Clause } from "../../../transforms/synthesis/hitting-set.js";
import { costOf, usingOf } from "../../litmus/architecture.js";
import { ARCHITECTURES } from "../../litmus/architectures.js";
import { formatLitmus } from "../../litmus/format.js";
import { outcomeSeen } from "../../litmus/outcomes.js";
import { parseLitmus } from "../../litmus/parse.js";
import { rewrite } from "../../litmus/rewrite.js";
import { heed, limitOf, phase } from "../../model/phase.js";
import { locate, phraseAt } from "../../model/source.js";
import type { LitmusItem, LitmusMemory, RemedyName, Repaired } from "../../results/litmus.js";
import { rerun, runReordered, traceOf, witnessOf } from "./reordered.js";
import type { LitmusSettings } from "./search.js";

/** The test has its outcome. `own` are on offer besides the usual remedies. */
export async function placeBarriers(
  reordered: Reordered,
  memory: LitmusMemory,
  options: LitmusSettings,
  own: readonly RemedyName[],
): Promise<Repaired> {
  const search = new BarrierSearch(reordered, memory, options, own);
  try {
    return await search.repair();
  } catch (thrown) {
    return { placement: [], repair: { verdict: "inconclusive", minimum: false, exact: false, limit: limitOf(thrown) } };
  }
}

class BarrierSearch {
  private readonly offers: readonly Offer[];
  private readonly costs: readonly number[];
  private readonly clauses: Clause[] = [];

  constructor(
    private readonly reordered: Reordered,
    private readonly memory: LitmusMemory,
    private readonly options: LitmusSettings,
    own: readonly RemedyName[],
  ) {
    const architecture = ARCHITECTURES[reordered.test.architecture];
    const { using = architecture.using } = options;
    const remedies = architecture.remedies.filter(
      (remedy) => (using === "both" || using === usingOf(remedy)) && (!remedy.ownOnly || own.includes(remedy.name)),
    );
    this.offers = offersFor(reordered.program, remedies);
    this.costs = this.offers.map(({ remedy }) => costOf(remedy, options.costs));
  }

  async repair(): Promise<Repaired> {
    const { reordered, memory, options } = this;
    const { test, program } = reordered;
    const best = await this.cheapest(0, Infinity);
    if (!best) {
      const { run } = await runReordered(test, "sc", { ...options, unroll: program.unroll, trace: false });
      const obstacle = run.verdict !== "inconclusive" && outcomeSeen(reordered, run) ? "sc" : "choices";
      return { placement: [], repair: { verdict: "unrepairable", minimum: false, exact: true, obstacle } };
    }
    const cost = this.cost(best);
    const all = [best];
    for (let next: Selection | undefined = best; options.all && next;) {
      this.clauses.push({ take: [], drop: next });
      if ((next = await this.cheapest(cost, cost))) all.push(next);
    }

    const { name } = test.source;
    const edited = rewrite(test, editsFor(test, this.taken(best)));
    const text = formatLitmus(test.source) === test.source.text ? formatLitmus({ name, text: edited }) : edited;
    const again = parseLitmus({ name, text });
    const { run } = await runReordered(again, memory, { ...options, unroll: program.unroll, trace: false });
    if (run.verdict !== "inconclusive" && outcomeSeen(reordered, run))
      throw new Error("A repaired test has its outcome.");
    const placement: LitmusItem[] = [];
    for (const choice of this.inCodeOrder(best)) placement.push(await this.explained(choice, best));
    const { exact, unroll } = run;
    const minimum = !this.offers.some(({ underrated }) => underrated);
    const placements = options.all
      ? all.map((selection) => this.inCodeOrder(selection).map((choice) => this.item(choice)))
      : undefined;
    const limit = run.verdict === "inconclusive" ? run.limit : undefined;
    return { placement, repair: { verdict: "repaired", minimum, exact, unroll, limit, cost, text, placements } };
  }

  /** A selection in this range of costs that forbids the outcome, if the clauses leave one. */
  private async cheapest(floor: number, ceiling: number): Promise<Selection | undefined> {
    const { options } = this;
    for (
      let selection;
      (selection = await cheapestSolution(this.clauses, this.costs, { floor, ceiling }, () => heed(options)));
    ) {
      const { reordered, run } = await this.runWith(selection);
      if (!outcomeSeen(reordered, run)) return selection;
      floor = this.cost(selection);
      const [moves, failed] = [movesIn(reordered, await witnessOf(reordered, options)), selection];
      const take = await phase("learning from a run", options, () => this.fatalTo(moves, failed));
      if (take.length === 0) break;
      this.clauses.push({ take, drop: [] });
    }
    return undefined;
  }

  /** The run survives all other offers together. The cheap ones are tried first, so that those left cost much. */
  private fatalTo(moves: ReturnType<typeof movesIn>, selection: Selection): Selection {
    let orderings = withOffers(this.reordered.orderings, this.taken(selection));
    const others = [...this.offers.keys()].filter((choice) => !selection.includes(choice));
    const fatal: number[] = [];
    for (const choice of others.sort((a, b) => this.costs[a] - this.costs[b])) {
      const stronger = withOffers(orderings, [this.offers[choice]]);
      if (survives(this.reordered, moves, stronger)) orderings = stronger;
      else fatal.push(choice);
    }
    return fatal.sort((a, b) => a - b);
  }

  private runWith(selection: Selection): ReturnType<typeof rerun> {
    const { reordered, memory, options } = this;
    return rerun(reordered, withOffers(reordered.orderings, this.taken(selection)), memory, options);
  }

  /** Every part of a cheapest selection is needed. */
  private async explained(choice: number, selection: Selection): Promise<LitmusItem> {
    if (!this.options.explain) return this.item(choice);
    const { reordered } = await this.runWith(selection.filter((other) => other !== choice));
    return { ...this.item(choice), needed: true, without: await traceOf(reordered, this.options) };
  }

  private item(choice: number): LitmusItem {
    const { thread, at, remedy } = this.offers[choice];
    const { position } = this.reordered.test.threads[thread][at];
    const { memory, paths } = this.reordered.program;
    const place = {
      process: `P${thread}`,
      transition: at + 1,
      line: locate(position).line,
      instruction: phraseAt(position),
    };
    const action = `${remedy.title} ${remedy.strengthen ? "for" : "before"}`;
    if (remedy.name !== "atomic") return { kind: remedy.name, ...place, action };
    const { pieces } = paths[thread].flatMap(({ accesses }) => accesses).find(({ instruction }) => instruction === at)!;
    return { kind: remedy.name, variable: memory.cells[pieces[0].cell].name, ...place, action };
  }

  private inCodeOrder(selection: Selection): Selection {
    const { offers } = this;
    return selection.toSorted((a, b) => offers[a].thread - offers[b].thread || offers[a].at - offers[b].at);
  }

  private taken(selection: Selection): Offer[] {
    return selection.map((choice) => this.offers[choice]);
  }

  private cost(selection: Selection): number {
    return selection.reduce((sum, choice) => sum + this.costs[choice], 0);
  }
}
