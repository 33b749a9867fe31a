import { describeFairness } from "../../transforms/fairness/assume.js";
import { MAX_DEPTH } from "../../transforms/store-buffers/insert.js";
import { type ChoiceOptions, Menu, type Selection } from "../../transforms/synthesis/choices.js";
import { describeItems, explainItems, obstacleOf } from "../../transforms/synthesis/explain.js";
import { mendHazards } from "../../transforms/synthesis/hazard.js";
import { withoutIdle } from "../../transforms/synthesis/idle.js";
import { findMinimum } from "../../transforms/synthesis/minimum.js";
import { Rounds, type TryPlacement } from "../../transforms/synthesis/rounds.js";
import type { Specification } from "../analysis/obligation.js";
import { error, InputError } from "../model/diagnostic.js";
import type { Model } from "../model/model.js";
import { type Limit, LimitReached, phase } from "../model/phase.js";
import { itemKey, type Memory, type Placement, sites } from "../model/placement.js";
import type { Obstacle, RepairItem, RepairResult } from "../results/repair.js";
import { type Settings, withDefaults } from "./settings.js";
import { warnOfStalls } from "./stalls.js";
import { hasTime } from "./time.js";
import { deeper, firstDepth } from "./strategy.js";
import { warnOfNoProperty, warnOfTimeless } from "./vacuity.js";
import { Verifier } from "./verifier.js";

export interface RepairOptions extends Settings, Pick<ChoiceOptions, "choices"> {
  /** The part of `placement` that the source itself asks for, such as a litmus test's fences. It is not reported. */
  readonly implied?: Placement;
}

/** Where the work ended. */
interface Ending {
  readonly rounds: Rounds;
  readonly limit?: Limit | "depth";
  readonly obstacle?: Obstacle;
  /** Deeper buffers were asked for, and may need more than `rounds` found. */
  readonly unsettled?: boolean;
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
  const { rounds, limit, obstacle, unsettled } = await synthesise(model, menu, verifier, options);
  const best = obstacle ? undefined : rounds.best.at(0);
  const selection = best?.selection ?? [];
  const implied = new Set(options.implied?.map(itemKey));
  const describe = (chosen: Selection): RepairItem[] =>
    describeItems(model, menu, chosen).filter(({ item }) => !implied.has(itemKey(item)));
  const items = describe(selection);
  const explained = explain && best ? await explainItems(items, selection, rounds) : items;
  await warnOfStalls(model, { ...options, depth: rounds.options.depth, placement: menu.placement(selection) });
  const found = selection.length > 0 ? "repaired" : "already-correct";
  return {
    verdict: obstacle ? "unrepairable" : best && !limit ? found : "inconclusive",
    placement: items.map(({ item }) => item),
    minimum: best !== undefined && !unsettled && rounds.realBound === rounds.upperBound,
    exact: obstacle?.exact ?? (isExact(rounds, all) && !isDoubtful(rounds)),
    iterations: rounds.count,
    cost: best && rounds.upperBound,
    lowerBound: obstacle ? undefined : rounds.realBound,
    caveat: isDoubtful(rounds) ? LOST : undefined,
    strategy,
    memory,
    depth: memory === "sc" ? undefined : rounds.options.depth,
    flushWithin: memory === "sc" ? undefined : options.flushWithin,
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
}

async function synthesise(model: Model, menu: Menu, verifier: Verifier, options: RepairOptions): Promise<Ending> {
  const open = (depth: number, count: number): Rounds => {
    const verify: TryPlacement = (placement, effort) => verifier.try(placement, { ...options, ...effort, depth });
    return new Rounds(menu, verify, { ...options, depth }, count);
  };
  let rounds = open(firstDepth(options), 0);
  const { failure } = await verifier.try([], {
    ...options,
    memory: "sc",
    depth: rounds.options.depth,
    counterexamples: 1,
  });
  if (failure?.verdict === "violated") return { rounds, obstacle: obstacleOf("sc", failure) };
  if (failure) return { rounds, limit: failure.limit };

  for (let shallower: Rounds | undefined; ; rounds = open(deeper(rounds.options.depth), rounds.count)) {
    acceptAllAtomic(model, rounds);
    let limit = await pursue(rounds, options);
    if (limit && shallower?.best.length) {
      shallower.count = rounds.count;
      return { rounds: shallower, limit, unsettled: true };
    }
    if (limit) {
      dropIdle(model, rounds, options.memory!, verifier);
      if (rounds.lowerBound === rounds.upperBound && !options.all) limit = undefined;
    }
    // An exact placement settles the matter, so it comes first.
    rounds.best = rounds.best.toSorted((a, b) => Number(b.exact) - Number(a.exact));
    const hopeless = rounds.lowerBound === Infinity;
    const restsOnBound = isDoubtful(rounds) && rounds.doubts.has("replaced");
    if (options.depth !== "auto" || ((hopeless || isExact(rounds, options.all)) && !restsOnBound)) {
      return hopeless ? obstruct(rounds, options.choices ? "choices" : "fences") : { rounds, limit };
    }
    if (limit || rounds.options.depth === MAX_DEPTH) return { rounds, limit: limit ?? "depth", unsettled: true };
    shallower = rounds;
  }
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

/** No selection is correct. The run that shows it best is one that survives all choices at once. */
async function obstruct(rounds: Rounds, reason: Obstacle["reason"]): Promise<Ending> {
  let violation = rounds.lastViolation;
  try {
    violation = await rounds.refute(rounds.menu.everything);
  } catch (thrown) {
    if (!(thrown instanceof LimitReached)) throw thrown;
  }
  if (!violation) throw new Error("A placement passes that the constraints rule out.");
  return { rounds, obstacle: { ...obstacleOf(reason, violation), exact: !isDoubtful(rounds) } };
}
