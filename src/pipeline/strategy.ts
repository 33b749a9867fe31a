// How to go about a search: under which reductions, and on which engine. All of it goes by counts.
// Only the turns of several engines at a large search are timed.

import { nodesOf } from "../../transforms/reduction/election.js";
import { sensitivityOf, sift } from "../../transforms/store-buffers/losses.js";
import type { Verification } from "../../transforms/verification.js";
import type { Obligation } from "../analysis/obligation.js";
import type { Limits } from "../engines/budget.js";
import type { Engine, Order, Searcher } from "../engines/engine.js";
import { type EngineName, type EngineOptions, ENGINES } from "../engines/engines.js";
import { isMethod, methodAmong } from "../engines/methods.js";
import { error, InputError } from "../model/diagnostic.js";
import type { Model } from "../model/model.js";
import { limitOf } from "../model/phase.js";
import { expressions, subexpressions } from "../model/traverse.js";
import type { Figures } from "../results/search.js";
import type { Candidate } from "./estimate.js";
import { harmlessPrivate, orderFor, type Passes, type Reduced, runPasses } from "./passes.js";
import { type Errand, reductionsFor, routesFor } from "./routes.js";
import type { SettingsAtDepth } from "./settings.js";
import { takeTurns } from "./turns.js";

export type Verify = (obligation: Obligation, settings: SettingsAtDepth, findings?: number) => Promise<Verification>;

/** A search, of a check or of a count, that can be made in several ways. */
export interface Task<Result extends Figures, Doer = Engine<EngineOptions>>
  extends Errand, Pick<Obligation, "model" | "liveness"> {
  readonly passes: Passes;
  search(attempt: Attempt<Doer>): Promise<Result>;
}

export type Check = Task<Verification, Searcher<EngineOptions>>;

export interface Attempt<Doer = Engine<EngineOptions>> {
  readonly reduced: Reduced;
  readonly engine: Doer;
  readonly order?: Order;
  readonly budget: Limits;
}

/** Where every counterexample that is found rests on a lost value, a second search looks for one that does not. */
export async function preferReal(
  obligation: Obligation,
  { memory, summary }: SettingsAtDepth,
  search: (lossless?: ReadonlySet<string>) => Promise<Verification>,
): Promise<Verification> {
  const found = await search();
  if (memory !== "pso" || summary || found.verdict !== "violated") return found;
  const sensitivity = sensitivityOf(obligation);
  const first = { ...found, ...sift(found, sensitivity) };
  if (!first.doubt) return first;
  const again = await search(sensitivity.globals);
  const second = { ...again, ...sift(again, sensitivity) };
  return second.verdict === "violated" && !second.doubt ? second : first;
}

/** Picks the engines and their reductions. Throws `LimitReached` if that comes before a search. */
export function choose<Result extends Figures>(task: Task<Result>, settings: SettingsAtDepth): Promise<Result> {
  return takeTurns(routesFor(task, settings), settings, async ({ engine }, turn) => ({
    ...(await attempt(task, engine, { ...settings, turn })),
    engine,
  }));
}

async function attempt<Result extends Figures>(
  task: Task<Result>,
  name: EngineName,
  settings: SettingsAtDepth & Limits,
): Promise<Result> {
  const { reduce, proviso, underApproximate } = settings;
  const engine = await ENGINES[name]();
  const adaptive = name === "explicit" && reduce === "auto" && !proviso && !underApproximate;
  if (adaptive) return reduceAsItPays(task, engine, settings);
  const names = reductionsFor(name, settings);
  const method = methodAmong(names, settings);
  const passes = method ? names.filter((name) => !isMethod(name) && name !== "lssa") : names;
  const reduced = await runPasses(task.passes, passes, settings);
  const order = method && {
    ...orderFor(reduced, method, task.liveness),
    lssa: names.includes("lssa") && !settings.summary,
  };
  return task.search({ reduced, engine, order, budget: settings });
}

export function refuseUnfit(refusal: string | undefined): void {
  if (refusal) throw new InputError(error("unfit-engine", refusal, undefined, "--engine auto picks one that can"));
}

/** The pause comes when the search has taken a few times as long as the estimates will. */
const STATES_BEFORE_PAUSE = { always: 200_000, perTransition: 2000, perNode: 10, least: 50_000 };

/**
 * What stubborn sets can save grows exponentially with the number of processes. So each one above `usual` halves the
 * wait for the pause, and each one below doubles it.
 */
const PATIENCE = { usual: 11, least: 1 / 4, most: 8 };

/** Past this many transitions the passes take longer than a small search, so they wait for the pause too. */
const LARGE = 1000;

/**
 * A search starts with the passes. Partial order reduction makes each state dearer, so one that grows large pauses once
 * to estimate which kind pays, and may start again.
 */
async function reduceAsItPays<Result extends Figures>(
  task: Task<Result>,
  engine: Attempt["engine"],
  settings: SettingsAtDepth,
): Promise<Result> {
  const { transitions, nodes } = sizeOf(task.model);
  const reduced = await runPasses(task.passes, transitions > LARGE ? harmlessPrivate(settings) : "auto", settings);
  let better: Candidate | undefined;
  let asked = false;
  const goOn = async (): Promise<boolean> => {
    asked = true;
    const { betterThan } = await import("./estimate.js");
    const compiled = transitions > LARGE ? await runPasses(task.passes, "auto", settings) : reduced;
    better = await betterThan(reduced, compiled, task, settings);
    return better === undefined;
  };
  const pause = { states: statesBeforePause(transitions, nodes, reduced), goOn };
  const result = await task.search({ reduced, engine, budget: { ...settings, pause } });
  if (!asked && (result.limit === "states" || result.limit === "memory")) await goOn().catch(limitOf);
  return better ? task.search({ ...better, engine, budget: settings }) : result;
}

/** An election that outweighs the model's own expressions makes each state dear, so its pause comes sooner. */
function statesBeforePause(transitions: number, nodes: number, { explanation, buffered }: Reduced): number {
  const { always, perTransition, perNode, least } = STATES_BEFORE_PAUSE;
  const dearness = 1 + nodesOf(explanation.order?.elected ?? []) / (1 + nodes + transitions);
  const fewer = PATIENCE.usual - buffered.source.processes.length;
  const patience = transitions > LARGE ? 1 : Math.min(PATIENCE.most, Math.max(PATIENCE.least, 2 ** fewer));
  return Math.max(least, (patience * (always + perTransition * transitions + perNode * nodes)) / dearness);
}

function sizeOf({ processes }: Model): { transitions: number; nodes: number } {
  const all = processes.flatMap(({ transitions }) => transitions);
  const nodes = all.flatMap(expressions).reduce((sum, expr) => sum + subexpressions(expr).length, 0);
  return { transitions: all.length, nodes };
}
