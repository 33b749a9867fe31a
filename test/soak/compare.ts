// Solves a problem in several ways, and holds each answer against the direct semantics and against the other answers.

import type { Specification } from "../../src/analysis/obligation.js";
import { InputError } from "../../src/model/diagnostic.js";
import type { Model } from "../../src/model/model.js";
import { deadlineIn, LimitReached } from "../../src/model/phase.js";
import { itemKey, type Placement, sites } from "../../src/model/placement.js";
import { check } from "../../src/pipeline/check.js";
import { count } from "../../src/pipeline/count.js";
import { firstDepth } from "../../src/pipeline/deepening.js";
import { repair } from "../../src/pipeline/repair.js";
import type { Settings } from "../../src/pipeline/settings.js";
import { hasTime } from "../../src/pipeline/time.js";
import type { CheckResult, ExploreResult } from "../../src/results/check.js";
import type { RepairResult } from "../../src/results/repair.js";
import { kindsOf } from "../../transforms/synthesis/choices.js";
import { type Truth, truthOf } from "./direct.js";
import { checkExported } from "./exported.js";
import { inputsOf, type Problem } from "./problem.js";
import type { Way } from "./ways.js";

export interface Disagreement {
  readonly complaint: string;
  /** Enough to show it again. */
  readonly ways: readonly Way[];
  readonly detail?: string;
}

export interface Comparison {
  /** The ways that neither refused nor met a limit. */
  readonly answers: readonly Answer[];
  /** Whether the direct semantics had an answer too. */
  readonly direct: boolean;
  readonly disagreement?: Disagreement;
}

type Result = CheckResult | ExploreResult | RepairResult;

export interface Answer<Of = Result> {
  readonly way: Way;
  readonly result: Of;
}

export type Solve = (problem: Problem, way: Way) => Promise<Result>;

const SECONDS = { endless: 4, other: 60 };

export const solve: Solve = (problem, way) => {
  if (way.to) return checkExported(problem, way);
  const [model, specification, settings] = inputsOf(problem, way);
  const endless = typeof settings.depth === "string";
  const limits = { maxStates: problem.large ? 3_000_000 : endless ? 5000 : 30_000, maxMemory: 2 ** 30 };
  const deadline = deadlineIn(endless ? SECONDS.endless : SECONDS.other);
  const command = { check, repair, explore: count }[problem.command];
  return command(model, specification, { ...settings, ...(!way.unlimited && limits), deadline } as never);
};

export async function compare(problem: Problem, ways: readonly Way[], solver = solve): Promise<Comparison> {
  const answers: Answer[] = [];
  const atBound: Way[] = [];
  for (const way of ways) {
    try {
      const result = await solver(problem, way);
      if (result.limit === "tool" || result.limit === "worker") throw new Error(`the limit '${result.limit}'`);
      if (!result.limit) answers.push({ way, result });
      else if (result.limit === "bound") atBound.push(way);
      // What is too large for the first way would only use up the time of the others.
      else if (way === ways[0] && typeof problem.request.depth === "number") break;
    } catch (thrown) {
      if (thrown instanceof InputError || thrown instanceof LimitReached) continue;
      const disagreement = { complaint: String(thrown), ways: [way], detail: (thrown as Error).stack };
      return { answers, direct: false, disagreement };
    }
  }
  if (answers.length === 0) return { answers, direct: false };
  const judge = new Judge(problem);
  const alone = answers.map(({ way, result }) => ({ complaint: judge.fault(way, result), ways: [way] }));
  const paired = answers.flatMap((a, i) =>
    answers.slice(i + 1).map((b) => ({ complaint: judge.conflict(a, b), ways: [a.way, b.way] })),
  );
  const missed = atBound.map((way) => ({ complaint: judge.missed(way, answers[0]), ways: [answers[0].way, way] }));
  const disagreement = [...alone, ...paired, ...missed].find(
    (one): one is typeof one & Disagreement => !!one.complaint,
  );
  return { answers, direct: judge.truth() !== undefined, disagreement };
}

/** How many cheaper placements are tried against one repair. */
const MOST_PLACEMENTS = 40;

class Judge {
  private readonly model: Model;
  private readonly specification: Specification;
  private readonly settings: Settings;
  private readonly temporal: boolean;
  private readonly known = new Map<string, Truth | undefined>();

  constructor(private readonly problem: Problem) {
    [this.model, this.specification, this.settings] = inputsOf(problem);
    this.temporal = !!(problem.request.ltl || problem.request.ctl || problem.model.property);
  }

  truth(depth = firstDepth(this.settings), placement: Placement = [], memory = this.settings.memory!) {
    if (this.problem.large || this.settings.flushWithin !== undefined) return undefined;
    const key = `${memory} ${depth} ${placement.map(itemKey)}`;
    if (!this.known.has(key))
      this.known.set(key, truthOf(this.model, this.specification, { memory, depth, placement }));
    return this.known.get(key);
  }

  /** What the direct semantics have against a result. */
  fault(way: Way, result: Result): string | undefined {
    if ("iterations" in result) return this.faultOfRepair(way, result);
    if ("verdict" in result) return this.faultOfCheck(way, result);
    const counts = this.truth()?.counts;
    return counts && differ(counts, result) ? "the counts are not the direct semantics'" : undefined;
  }

  /** Why two results cannot both be right. */
  conflict(a: Answer, b: Answer): string | undefined {
    const [x, y] = [a.result, b.result];
    if (!("verdict" in x && "verdict" in y)) {
      const [one, other] = [x, y] as ExploreResult[];
      const zones = one.zones && other.zones && one.discreteStates !== other.discreteStates;
      return zones || (!one.zones && !other.zones && differ(one, other)) ? "the counts differ" : undefined;
    }
    if ((a.way.to || b.way.to) && [x, y].some((one) => (one as CheckResult).properties[0]?.underSc)) return undefined;
    const alike = typeof this.settings.depth === "number" && !this.deepens(a.way) && !this.deepens(b.way);
    if (!alike && !(x.exact && y.exact)) return undefined;
    if (x.verdict !== y.verdict) return "the verdicts differ";
    if ("cost" in x && "cost" in y && x.minimum && y.minimum && x.cost !== y.cost) return "the minimum costs differ";
    const unreduced = [a, b].every(({ way }) => way.reduce === "none");
    if (!unreduced || x.verdict !== "holds") return undefined;
    if (x.exact !== y.exact) return "only one is exact";
    const counted = [x, y].every(({ engine }) => engine === "explicit" || engine === "symbolic");
    return alike && counted && !this.temporal && x.states !== y.states ? "the counts differ" : undefined;
  }

  /** A frame takes any step, and a lasso or a bad prefix may need two more than its story tells. */
  missed({ bound, schedule }: Way, { result }: Answer): string | undefined {
    const { violation, depth = 1 } = result as CheckResult;
    if (!violation || depth !== this.settings.depth || hasTime(this.model, this.settings)) return undefined;
    const short = violation.prefix.length + violation.cycle.length + 2 <= bound!;
    return short && !(this.temporal && schedule === "twophase") ? "a violation within the bound is missed" : undefined;
  }

  private faultOfCheck(way: Way, { verdict, exact, properties }: CheckResult): string | undefined {
    const underSc = this.truth(1, [], "sc")?.violated;
    if (properties.some((one) => one.underSc)) return underSc === false ? "a violation of sc is none" : undefined;
    if (verdict === "holds")
      return underSc && !this.temporal && !way.to ? "it holds, but not under sc" : this.faultOfHolds(exact);
    const fixed = typeof this.settings.depth === "number" && !this.deepens(way);
    if (fixed && this.truth()?.violated === false) return "it is violated, but not in the direct semantics";
    const refuted = exact && this.atDepths([]).some(({ complete, violated }) => complete && !violated);
    return refuted ? "it is violated exactly, but not with long buffers" : undefined;
  }

  private faultOfHolds(exact: boolean, placement: Placement = [], depth = this.settings.depth): string | undefined {
    // A lost value and a missing branch can make a formula false that longer buffers make true.
    const monotone = !this.temporal || (this.settings.memory === "tso" && !this.problem.request.ctl);
    if (exact && this.atDepths(placement).some(({ complete, violated }) => violated && (complete || monotone))) {
      return "it holds exactly, but not at some depth of the direct semantics";
    }
    const claimed = typeof depth === "number" ? depth : monotone && firstDepth(this.settings);
    return claimed && this.truth(claimed, placement)?.violated
      ? "it holds, but not in the direct semantics"
      : undefined;
  }

  private faultOfRepair(way: Way, result: RepairResult): string | undefined {
    const { verdict, obstacle, placement, exact, lowerBound = Infinity, depth } = result;
    if (obstacle?.reason === "sc") {
      return this.truth(1, [], "sc")?.violated === false ? "a violation of sc is none" : undefined;
    }
    const fault = verdict !== "unrepairable" && this.faultOfHolds(exact, placement);
    if (fault) return `with its placement, ${fault}`;
    const excused = (truth?: Truth) => !truth || truth.violated || (this.deepens(way) && !truth.complete);
    const cheaper = this.placementsBelow(lowerBound).find((one) => !excused(this.truth(depth, one)));
    return cheaper && "a placement below the lower bound is correct in the direct semantics";
  }

  /** The cheapest first. */
  private placementsBelow(cost: number): Placement[] {
    const items = sites(this.model, kindsOf(this.settings.using));
    const found: number[][] = cost > 0 ? [[]] : [];
    for (const chosen of found) {
      if (found.length >= MOST_PLACEMENTS || chosen.length + 1 >= cost) break;
      for (let i = (chosen.at(-1) ?? -1) + 1; i < items.length; i++) found.push([...chosen, i]);
    }
    return found.slice(0, MOST_PLACEMENTS).map((chosen) => chosen.map((i) => items[i]));
  }

  /** From one entry up, until the graph is complete or too large. */
  private atDepths(placement: Placement): Truth[] {
    const found: Truth[] = [];
    for (let depth = 1; depth <= 5 && !found.at(-1)?.complete; depth++) {
      const truth = this.truth(depth, placement);
      if (!truth) break;
      found.push(truth);
    }
    return found;
  }

  /** Stores that `private` takes out of a queue leave room for others. */
  private deepens({ reduce }: Way): boolean {
    return Array.isArray(reduce) && reduce.includes("private");
  }
}

/** A figure that a program does not count is NaN. */
function differ(a: NonNullable<Truth["counts"]>, b: typeof a): boolean {
  return (["states", "transitions", "deadlocks"] as const).some((name) => Math.abs(a[name] - b[name]) > 0);
}
