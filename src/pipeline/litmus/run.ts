// The final states of a test under one memory model.

import { type Buffered, insertBuffers, MAX_DEPTH } from "../../../transforms/store-buffers/insert.js";
import { narrate } from "../../../transforms/store-buffers/narrate.js";
import type { Verification } from "../../../transforms/verification.js";
import { shortSearch } from "../../engines/explicit/short-search.js";
import { observe } from "../../litmus/outcomes.js";
import { TRAPS } from "../../litmus/x86/semantics.js";
import { refuse } from "../../litmus/test.js";
import { END } from "../../litmus/x86/thread.js";
import { outcomeAbsent, type Translation } from "../../litmus/x86/translate.js";
import { inState } from "../../model/build.js";
import type { Expr } from "../../model/expression.js";
import type { Model } from "../../model/model.js";
import { type Limit, limitOf, phase } from "../../model/phase.js";
import type { Memory } from "../../model/placement.js";
import type { State } from "../../model/slots.js";
import { phraseAt } from "../../model/source.js";
import type { Answer, Run } from "../../results/litmus.js";
import type { Exploration } from "../../results/search.js";
import type { Story } from "../../results/story.js";
import type { Settings } from "../settings.js";
import { depthNeeded } from "./depth.js";

/** A loop that stores gets this many more entries, as long as the searches stay small. */
const DEEPENING = { entries: 7, states: 100_000 };

/** Throws an `InputError` if the test meets a value or an address that the model cannot hold. */
export async function runTest(translation: Translation, options: Settings = {}): Promise<Run> {
  const { memory = "tso", depth: given } = options;
  if (typeof given === "number") return runAt(translation, memory, given, options);
  const first = Math.min(depthNeeded(translation, memory), MAX_DEPTH);
  const last = Math.min(first + DEEPENING.entries, MAX_DEPTH);
  let run = await runAt(translation, memory, first, options);
  for (let depth = first + 1; depth <= last && !run.exact && run.verdict !== "inconclusive"; depth++) {
    if (run.explored > DEEPENING.states) break;
    const deeper = await runAt(translation, memory, depth, options);
    if (deeper.verdict === "inconclusive" && deeper.limit !== "interrupted") break;
    run = deeper;
  }
  return run;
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
  const stopped = error ? await refuseFailure(buffered, options) : limit;
  if (stopped) return { verdict: "inconclusive", limit: stopped, exact: false, ...figures };
  const answer = { ...observe(translation, buffered.model, finals), exact: !boundMet, ...figures };
  const traced = options.trace && outcomeSeen(translation, answer);
  return traced ? { ...answer, trace: await traceOutcome(translation, buffered, options) } : answer;
}

async function finalStates(
  { sites }: Translation,
  { model, options: { memory } }: Buffered,
  options: Settings,
): Promise<Pick<Exploration, "states" | "error" | "boundMet" | "limit"> & { finals: State[] }> {
  // A step that reads no memory, and writes at most to its own queue, makes no difference to any other thread.
  const eager = new Set(sites.flatMap(({ quiet, storing }) => (memory === "sc" ? quiet : [...quiet, ...storing])));
  const short = await phase("searching", options, () =>
    shortSearch(model, ({ origin }) => eager.has(origin), options.maxStates),
  );
  if (short) return { finals: short.deadlocks, states: short.states, error: false, boundMet: false };
  const { explore } = await import("../../engines/explicit/explore.js");
  const finals: State[] = [];
  return { ...(await explore(model, { ...options, onDeadlock: (state) => finals.push(state) })), finals };
}

/** Whether some final state has the outcome of an `exists` or `~exists`, or breaks a `forall`. */
export function outcomeSeen({ test }: Translation, { ok }: Answer): boolean {
  return ok === (test.condition.quantifier === "exists");
}

/** Points at the instruction that fails. It returns only if a limit comes first. */
async function refuseFailure({ model }: Buffered, options: Settings): Promise<Limit> {
  const { counterexamples, limit } = await searchFor([], model, options);
  if (limit && counterexamples.length === 0) return limit;
  const [{ cause, trace }] = counterexamples;
  const position = trace.steps.at(-1)!.moves[0].transition.position!;
  const detail = cause.kind === "error" ? cause.fault.message : "";
  const [trap, what] = Object.entries(TRAPS).find(([name]) => detail.endsWith(` ${name}`)) ?? [];
  const value = /^-?\d+/.exec(detail)?.[0];
  const message = `in some run, ${phraseAt(position)} ${what ?? `gives ${value}, which is too wide for DVE`}`;
  const code = { bad_address: "bad-address", bad_arithmetic: "bad-address", bad_size: "mixed-size" }[trap ?? ""];
  refuse(code ?? "too-wide", message, position);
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
  const outcome = test.condition.quantifier === "forall" ? "breaks the condition" : "has the outcome in question";
  const addresses = storage.pointees.map(({ name, address }) => `; ${name} is at address ${address}`).join("");
  return found && { ...narrate(buffered, found), message: `this run ${outcome}${addresses}` };
}

/** The model has its buffers already. */
async function searchFor(invariants: readonly Expr[], model: Model, options: Settings): Promise<Verification> {
  const { verify } = await import("../check.js");
  const obligation = { name: "", model, invariants, deadlock: false, liveness: false, fair: false };
  return verify(obligation, { ...options, memory: "sc", depth: 1, reduce: "none" });
}
