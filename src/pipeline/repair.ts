import { describeFairness } from "../../transforms/fairness/assume.js";
import { MAX_DEPTH } from "../../transforms/store-buffers/insert.js";
import { type ChoiceOptions, kindsOf, Menu, type Selection } from "../../transforms/synthesis/choices.js";
import { describeItems, explainItems, obstacleOf } from "../../transforms/synthesis/explain.js";
import { mendHazards } from "../../transforms/synthesis/hazard.js";
import { withoutIdle } from "../../transforms/synthesis/idle.js";
import { findMinimum } from "../../transforms/synthesis/minimum.js";
import { type Effort, Rounds, type Trial, type TryPlacement } from "../../transforms/synthesis/rounds.js";
import type { Specification } from "../analysis/obligation.js";
import { error, InputError } from "../model/diagnostic.js";
import type { Model } from "../model/model.js";
import { type Limit, LimitReached, phase } from "../model/phase.js";
import { annotatedItems, itemKey, type Memory, type Placement, sites } from "../model/placement.js";
import type { Proof } from "../results/check.js";
import type { Obstacle, RepairItem, RepairResult } from "../results/repair.js";
import { GO_ON } from "../results/wording.js";
import { Allowance, type Conclusion, deepen, deeper, firstDepth, type Question } from "./deepening.js";
import { repairNotes } from "./notes.js";
import { type Settings, type SettingsAtDepth, withDefaults } from "./settings.js";
import { probeOf } from "./settle.js";
import { warnOfStalls } from "./stalls.js";
import { hasTime } from "./time.js";
import { warnOfNoProperty, warnOfTimeless } from "./vacuity.js";
import { Verifier } from "./verifier.js";

export interface RepairOptions extends Settings, Pick<ChoiceOptions, "choices"> {
  /** The part of `placement` that the source itself asks for, such as a litmus test's fences. It is not reported. */
  readonly implied?: Placement;
  /** The depth to start at, in place of the memory model's default. */
  readonly from?: number;
}

/** Where the work ended. */
interface Ending {
  readonly rounds: Rounds;
  readonly limit?: Limit | "depth";
  readonly obstacle?: Obstacle;
  /** Deeper buffers were asked for, and may need more than `rounds` found. */
  readonly unsettled?: boolean;
  readonly proof?: Proof;
  readonly advice?: string;
}

/** Finds atomic writes and fences under which the whole specification holds. The default memory model is PSO. */
export async function repair(
  model: Model,
  specification: Specification,
  given: RepairOptions = {},
): Promise<RepairResult> {
  const options = withDefaults("repair", given);
  const { memory, strategy, all, explain } = options as Required<RepairOptions>;
  if (all && strategy !== "minimum") {
    throw new InputError(error("all-needs-minimum", "only the strategy 'minimum' can list every cheapest placement"));
  }
  warnOfTimeless(specification, options.onWarning);
  warnOfNoProperty(model, specification, options.onWarning);
  const menu = new Menu(model, options);
  const verifier = await phase("translating the formulas", options, () => new Verifier(model, specification));
  const { rounds, limit, obstacle, unsettled, proof, advice } = await synthesise(model, menu, verifier, options);
  const best = obstacle ? undefined : rounds.best.at(0);
  const selection = best?.selection ?? [];
  const implied = new Set([...annotatedItems(model), ...(options.implied ?? [])].map(itemKey));
  const describe = (chosen: Selection): RepairItem[] =>
    describeItems(model, menu, chosen, options.count === "code").filter(({ item }) => !implied.has(itemKey(item)));
  const items = describe(selection);
  const explained = explain && best ? await explainItems(items, selection, rounds) : items;
  await warnOfStalls(model, { ...options, depth: rounds.options.depth, placement: menu.placement(selection) });
  const found = selection.length > 0 ? "repaired" : "already-correct";
  const result: RepairResult = {
    verdict: obstacle ? "unrepairable" : best && !limit ? found : "inconclusive",
    placement: items.map(({ item }) => item),
    minimum: best !== undefined && !unsettled && rounds.realBound === rounds.upperBound,
    exact: obstacle?.exact ?? (isExact(rounds, all) && !isDoubtful(rounds)),
    iterations: rounds.count,
    cost: best && rounds.upperBound,
    lowerBound: obstacle ? undefined : rounds.realBound,
    caveat: isDoubtful(rounds) ? LOST : undefined,
    advice,
    proof,
    strategy,
    memory,
    depth: memory === "sc" ? undefined : rounds.options.depth,
    flushWithin: memory === "sc" ? undefined : options.flushWithin,
    wholeUnits: verifier.wholeUnits || undefined,
    properties: verifier.names,
    fairness: verifier.liveness
      ? describeFairness({ flush: memory !== "sc", weak: !!specification.fair, time: hasTime(model, options) })
      : undefined,
    states: verifier.states,
    engine: verifier.engine,
    limit,
    items: explained,
    placements: all && best ? rounds.best.map((one) => describe(one.selection).map(({ item }) => item)) : undefined,
    obstacle,
  };
  return { ...result, notes: repairNotes(model, result, options) };
}

async function synthesise(model: Model, menu: Menu, verifier: Verifier, options: RepairOptions): Promise<Ending> {
  const depth = options.from ?? firstDepth(options);
  const work = new Work(model, menu, verifier, options);
  const rounds = work.open(depth);
  const { failure } = await verifier.try([], { ...options, memory: "sc", depth, counterexamples: 1 });
  if (failure?.verdict === "violated") return { rounds, obstacle: obstacleOf("sc", failure) };
  if (failure) return { rounds, limit: failure.limit };
  const first = await work.complete(rounds);
  if (typeof options.depth === "number") return first;
  return first.limit ? { ...first, unsettled: options.depth !== undefined } : work.settle(first);
}

/** Repairs at one depth after another. */
class Work {
  private latest?: Rounds;
  /** The states of the latest check that passed. */
  private passed = 0;
  /** Present while rounds run that nobody asked for. */
  private ration?: Allowance;

  constructor(
    private readonly model: Model,
    private readonly menu: Menu,
    private readonly verifier: Verifier,
    private readonly options: RepairOptions,
  ) {}

  open(depth: number): Rounds {
    const { options } = this;
    const verify: TryPlacement = async (placement, effort) => {
      const { ration } = this;
      if (ration && ration.left <= ration.preparation) throw new LimitReached("states");
      const maxStates = ration ? Math.min(options.maxStates ?? Infinity, ration.left) : options.maxStates;
      const { trial, states } = await this.try(placement, { ...effort, depth, maxStates });
      if (!trial.failure) this.passed = states;
      if (ration) ration.left -= ration.preparation + states;
      return trial;
    };
    return (this.latest = new Rounds(this.menu, verify, { ...options, depth }, this.latest?.count ?? 0));
  }

  async complete(rounds: Rounds): Promise<Ending> {
    const { model, options } = this;
    acceptAllAtomic(model, rounds);
    let limit = await pursue(rounds, options);
    if (limit) {
      dropIdle(model, rounds, options.memory!, this.verifier);
      if (rounds.lowerBound === rounds.upperBound && !options.all) limit = undefined;
    }
    // An exact placement settles the matter, so it comes first.
    rounds.best = rounds.best.toSorted((a, b) => Number(b.exact) - Number(a.exact));
    const fences = !options.choices && kindsOf(options.using).includes("fence");
    return rounds.lowerBound === Infinity ? obstruct(rounds, fences ? "fences" : "choices") : { rounds, limit };
  }

  /** Proves the placements for buffers of any length, or finds a depth at which one fails and repairs again there. */
  async settle(first: Ending): Promise<Ending> {
    const { model, verifier, options } = this;
    const allowance = new Allowance(model, verifier.states, options);
    const ration = new Allowance(model, verifier.states, options);
    /** What stands if nothing exact follows. It is the first answer, for as long as that is not refuted. */
    let standing = first;
    for (let ending = first; ;) {
      const { rounds, obstacle } = ending;
      const restsOnBound = isDoubtful(rounds) && rounds.doubts.has("replaced");
      if (obstacle && !restsOnBound) return ending;
      const { proof, limit, failsAt } = restsOnBound ? onward(rounds) : await this.prove(rounds, allowance);
      if (!limit && !failsAt) return { ...ending, proof };
      const refuted = !restsOnBound && !limit;
      const giveUp = (limit: Ending["limit"]): Ending => {
        const failure = refuted && standing === ending ? `This placement fails at depth ${failsAt}. ` : "";
        const result = options.depth ? { rounds, limit, unsettled: true } : { ...standing, advice: failure + GO_ON };
        result.rounds.count = this.latest!.count;
        return result;
      };
      if (limit) return giveUp(limit);
      this.ration = ration;
      const next = await this.complete(this.open(failsAt!));
      this.ration = undefined;
      if (next.limit) return giveUp(next.limit);
      if (refuted) standing = next;
      ending = next;
    }
  }

  /** Marks the placements that are to be reported as exact, up to the first that is not found to be. */
  private async prove(rounds: Rounds, allowance: Allowance): Promise<Outlook> {
    let proof: Proof | undefined;
    for (const solution of this.options.all ? rounds.best : rounds.best.slice(0, 1)) {
      if (solution.exact) continue;
      let failsAt: number | undefined;
      const question: Question = async (buffers) => {
        const { trial, states } = await this.try(this.menu.placement(solution.selection), {
          ...buffers,
          counterexamples: 1,
        });
        if (!trial.failure) return { states, settles: !trial.boundMet, alarm: { outOfSlots: trial.boundMet } };
        const probe = probeOf(trial.failure);
        if (probe.settles) failsAt = buffers.depth;
        return { ...probe, states };
      };
      const conclusion = await deepen(question, { depth: rounds.options.depth, states: this.passed }, allowance);
      if (conclusion.limit || failsAt) return { limit: conclusion.limit, failsAt };
      rounds.best = rounds.best.map((one) => (one === solution ? { ...one, exact: true } : one));
      proof ??= conclusion.proof;
    }
    return { proof };
  }

  private async try(
    placement: Placement,
    more: Effort & SettingsAtDepth & { readonly depth: number },
  ): Promise<{ trial: Trial; states: number }> {
    const before = this.verifier.states;
    const trial = await this.verifier.try(placement, { ...this.options, ...more });
    return { trial, states: this.verifier.states - before };
  }
}

interface Outlook extends Conclusion {
  /** The depth at which to repair again. */
  readonly failsAt?: number;
}

function onward({ options: { depth } }: Rounds): Outlook {
  return depth === MAX_DEPTH ? { limit: "depth" } : { failsAt: deeper(depth) };
}

const LOST =
  "Some cheaper placements fail only in runs that lose a value, which on hardware would reach memory. Try --depth auto.";

function isDoubtful({ realBound, lowerBound }: Rounds): boolean {
  return realBound < lowerBound;
}

/** A placement that only happened to pass is full of items that can do nothing. */
function dropIdle(model: Model, rounds: Rounds, memory: Memory, verifier: Verifier): void {
  const context = { model, menu: rounds.menu, memory, unseen: verifier.privateGlobals };
  for (const { selection, exact } of rounds.best) rounds.accept({ selection: withoutIdle(selection, context), exact });
}

/** It has to be true of every placement that is reported. */
function isExact({ best }: Rounds, all = false): boolean {
  return best.at(all ? -1 : 0)?.exact ?? false;
}

/** Runs the strategy, and returns the limit that ended it, if one did. */
async function pursue(rounds: Rounds, { strategy, all = false }: RepairOptions): Promise<Limit | undefined> {
  try {
    await (strategy === "hazard" ? mendHazards(rounds) : findMinimum(rounds, all));
    return undefined;
  } catch (thrown) {
    if (!(thrown instanceof LimitReached)) throw thrown;
    return thrown.limit;
  }
}

/** With every write atomic, the pass leaves the model as it is, and that has passed its check under SC. */
function acceptAllAtomic(model: Model, rounds: Rounds): void {
  const { menu } = rounds;
  const selection = menu.everything.filter((i) => menu.choices[i].items.some(({ kind }) => kind === "atomic"));
  const placed = new Set(menu.placement(selection).map(itemKey));
  if (sites(model, ["atomic"]).every((item) => placed.has(itemKey(item)))) rounds.accept({ selection, exact: true });
}

/**
 * No selection is correct. The run that shows it best is one that survives all choices at once. Store fences make
 * stores wait for room, so that this depth may hide it.
 */
async function obstruct(rounds: Rounds, reason: Obstacle["reason"]): Promise<Ending> {
  let violation = rounds.lastViolation;
  try {
    const survivor = await rounds.refute(rounds.menu.everything);
    if (survivor || isExact(rounds)) violation = survivor;
  } catch (thrown) {
    if (!(thrown instanceof LimitReached)) throw thrown;
  }
  if (!violation) throw new Error("A placement passes that the constraints rule out.");
  return { rounds, obstacle: { ...obstacleOf(reason, violation), exact: !isDoubtful(rounds) } };
}
