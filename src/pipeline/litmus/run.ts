// The final states of an x86 test under one model of store buffers.

import { type Buffered, insertBuffers, MAX_DEPTH } from "../../../transforms/store-buffers/insert.js";
import { narrate } from "../../../transforms/store-buffers/narrate.js";
import type { Summary } from "../../../transforms/store-buffers/plan.js";
import { observe, outcomeAbsent, outcomeMessage, outcomeSeen } from "../../litmus/outcomes.js";
import { refuse } from "../../litmus/test.js";
import { END } from "../../litmus/x86/thread.js";
import type { Translation } from "../../litmus/x86/translate.js";
import { inState } from "../../model/build.js";
import { flatMap } from "../../model/lists.js";
import { type Limit, limitOf, phase } from "../../model/phase.js";
import type { Memory } from "../../model/placement.js";
import type { Answer, Run } from "../../results/litmus.js";
import type { Story } from "../../results/story.js";
import { Allowance, deepen, type Probe, type Question } from "../deepening.js";
import type { Settings } from "../settings.js";
import { depthNeeded } from "./depth.js";
import { type Deadlocks, deadlocksOf, exploreFinals, searchFor } from "./search.js";

/** Throws an `InputError` if the test meets a value or an address that the model cannot hold. */
export async function runTest(translation: Translation, options: Settings = {}): Promise<Run> {
  const { memory = "tso", depth: given } = options;
  if (typeof given === "number") return runAt(translation, memory, given, options);
  const first = Math.min(depthNeeded(translation, memory), MAX_DEPTH);
  const run = await runAt(translation, memory, first, options);
  return run.exact || run.verdict === "inconclusive" ? run : settle(translation, run, options);
}

/** Bounded searches list real final states, and a summary all that there may be. The answer is exact once they agree. */
async function settle(translation: Translation, first: Answer, options: Settings): Promise<Run> {
  const memory = first.memory as Memory;
  let [run, possible, refusal]: [Answer, string[]?, unknown?] = [first];
  const question: Question = async ({ depth, summary, maxStates }) => {
    const limits = { ...options, maxStates };
    const agree = (): boolean => run.exact || !!possible?.every((line) => run.states.includes(line));
    if (summary) {
      const { lines, ...probe } = await possibleStates(translation, memory, summary, limits);
      possible = lines?.filter((line) => possible?.includes(line) ?? true) ?? possible;
      return { ...probe, settles: agree() };
    }
    const deeper = await runAt(translation, memory, depth, limits).catch((thrown: unknown) => void (refusal = thrown));
    if (!deeper) return { states: 0, settles: true };
    if (deeper.verdict !== "inconclusive") run = deeper;
    return {
      states: deeper.explored,
      limit: "limit" in deeper ? (deeper.limit as Limit) : undefined,
      settles: agree(),
    };
  };
  const allowance = new Allowance(translation.model, first.explored, options);
  const { limit } = await deepen(question, { depth: first.depth!, states: first.explored }, allowance);
  if (refusal) throw refusal;
  if (limit !== "interrupted") return { ...run, exact: !limit };
  return { verdict: "inconclusive", limit, exact: false, memory, depth: run.depth, explored: run.explored };
}

async function possibleStates(
  translation: Translation,
  memory: Memory,
  wanted: Summary,
  options: Settings,
): Promise<Omit<Probe, "settles"> & { lines?: readonly string[] }> {
  const { model: source, placement } = translation;
  const summary = { ...wanted, terse: new Set(source.processes.map(({ name }) => name)) };
  const { model } = await phase("preparing the model", options, () =>
    insertBuffers(source, { memory, depth: 1, summary, placement }),
  );
  const { finals, states, limit, error, boundMet } = await exploreFinals(model, options);
  if (limit || error || boundMet) return { states, limit, alarm: { outOfSlots: boundMet } };
  return { states, lines: observe(translation, model, finals).states };
}

async function runAt(translation: Translation, memory: Memory, depth: number, options: Settings): Promise<Run> {
  const setting = { memory, depth: memory === "sc" ? undefined : depth };
  try {
    return await searchAt(translation, memory, depth, options);
  } catch (thrown) {
    return { verdict: "inconclusive", limit: limitOf(thrown), exact: false, ...setting, explored: 0 };
  }
}

async function searchAt(translation: Translation, memory: Memory, depth: number, options: Settings): Promise<Run> {
  const { model, placement } = translation;
  const buffered = await phase("preparing the model", options, () =>
    insertBuffers(model, { memory, depth, placement }),
  );
  const { finals, states: explored, error, boundMet, limit } = await finalStates(translation, buffered, options);
  const figures = { memory, depth: memory === "sc" ? undefined : depth, explored };
  if (error) refuse("too-wide", "some run meets a value or an address that the model cannot hold");
  if (limit) return { verdict: "inconclusive", limit, exact: false, ...figures };
  const answer = Object.assign(observe(translation, buffered.model, finals), { exact: !boundMet }, figures);
  const traced = options.trace && outcomeSeen(translation, answer);
  return traced ? { ...answer, trace: await traceOutcome(translation, buffered, options) } : answer;
}

function finalStates(
  { sites }: Translation,
  { model, options: { memory } }: Buffered,
  options: Settings,
): Promise<Deadlocks> {
  // A step that reads no memory, and writes at most to its own queue, makes no difference to any other thread.
  const eager = new Set(flatMap(sites, ({ quiet, storing }) => (memory === "sc" ? quiet : [...quiet, ...storing])));
  return deadlocksOf(model, ({ origin }) => eager.has(origin), options);
}

async function traceOutcome(
  translation: Translation,
  buffered: Buffered,
  options: Settings,
): Promise<Story | undefined> {
  const { model, test, storage } = translation;
  const final = [
    ...model.processes.map(({ name }) => inState(name, END)),
    ...buffered.queues.map(({ empty }) => empty),
  ];
  const [found] = (await searchFor([outcomeAbsent(translation, final)], buffered.model, options)).counterexamples;
  const addresses = storage.pointees.map(({ name, address }) => `; ${name} is at address ${address}`).join("");
  return found && { ...narrate(buffered, found), message: outcomeMessage(test) + addresses };
}
