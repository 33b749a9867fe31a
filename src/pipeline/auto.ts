// `--reduce auto`. A search starts with the passes. Partial order reduction makes each state dearer, so one that grows
// large pauses once to estimate which kind pays, and may start again. All of this goes by counts, and none by clocks.

import { nodesOf } from "../../transforms/reduction/election.js";
import type { Model } from "../model/model.js";
import { limitOf } from "../model/phase.js";
import { expressions, subexpressions } from "../model/traverse.js";
import type { Candidate } from "./estimate.js";
import { harmlessPrivate, type Reduced } from "./passes.js";
import { type Outcome, prepare, type ReducedSearchOptions, type Task } from "./strategy.js";

/** The pause comes when the search has taken a few times as long as the estimates will. */
const STATES_BEFORE_PAUSE = { always: 200_000, perTransition: 2000, perNode: 10, least: 50_000 };

/** Past this many transitions the passes take longer than a small search, so they wait for the pause too. */
const LARGE = 1000;

export async function searchAuto<Result extends Outcome>(
  task: Task<Result>,
  options: ReducedSearchOptions,
): Promise<Result> {
  const { transitions, nodes } = sizeOf(task.source);
  const first = await prepare(task, transitions > LARGE ? harmlessPrivate(options) : "auto", options);
  let better: Candidate | undefined;
  let asked = false;
  const goOn = async (): Promise<boolean> => {
    asked = true;
    const { betterThan } = await import("./estimate.js");
    better = await betterThan(first, transitions > LARGE ? await prepare(task, "auto", options) : first, task, options);
    return better === undefined;
  };
  const states = statesBeforePause(transitions, nodes, first);
  const result = await task.search(first, { ...options, pause: { states, goOn } });
  if (!asked && (result.limit === "states" || result.limit === "memory")) await goOn().catch(limitOf);
  return better ? task.search(better.reduced, { ...options, reduction: better.reduction }) : result;
}

/** An election that outweighs the model's own expressions makes each state dear, so its pause comes sooner. */
function statesBeforePause(transitions: number, nodes: number, { explanation }: Reduced): number {
  const { always, perTransition, perNode, least } = STATES_BEFORE_PAUSE;
  const dearness = 1 + nodesOf(explanation.order?.elected ?? []) / (1 + nodes + transitions);
  return Math.max(least, (always + perTransition * transitions + perNode * nodes) / dearness);
}

function sizeOf({ processes }: Model): { transitions: number; nodes: number } {
  const all = processes.flatMap(({ transitions }) => transitions);
  const nodes = all.flatMap(expressions).reduce((sum, expr) => sum + subexpressions(expr).length, 0);
  return { transitions: all.length, nodes };
}
