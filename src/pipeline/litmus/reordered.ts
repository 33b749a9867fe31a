// The final states of a test whose threads reorder their accesses.

import { type Orderings, reorder, type Reordered } from "../../../transforms/reordering/reorder.js";
import { refuseFault } from "../../../transforms/reordering/readout.js";
import { retell } from "../../../transforms/reordering/retell.js";
import { movesIn, tidied } from "../../../transforms/reordering/schedule.js";
import { CUT, END, NOVEL } from "../../../transforms/reordering/thread.js";
import { insertBuffers } from "../../../transforms/store-buffers/insert.js";
import { narrate } from "../../../transforms/store-buffers/narrate.js";
import { ARCHITECTURES } from "../../litmus/architectures.js";
import { observe, outcomeAbsent, outcomeMessage, outcomeSeen } from "../../litmus/outcomes.js";
import type { Piece } from "../../litmus/paths/access.js";
import type { Fault } from "../../litmus/paths/memory.js";
import { findPaths } from "../../litmus/paths/program.js";
import { TooLarge } from "../../litmus/paths/terms.js";
import type { Value } from "../../litmus/paths/values.js";
import { type LitmusTest, refuse } from "../../litmus/test.js";
import { LimitReached, limitOf, phase } from "../../model/phase.js";
import { slotsOf, type State } from "../../model/slots.js";
import type { Answer, LitmusMemory, Run } from "../../results/litmus.js";
import type { Story } from "../../results/story.js";
import { deadlocksOf, type LitmusSettings, searchFor } from "./search.js";

/** As in herd7. */
const UNROLL = 2;
/** Where idle laps do not count, loops often end by themselves. They are unrolled further while the searches stay small. */
const FURTHER = { unroll: 32, states: 50_000 };

export interface Searched {
  readonly reordered: Reordered;
  readonly run: Run;
}

/** Throws an `InputError` if some run of the test depends on a guess, and `LimitReached` if that comes before a search. */
export async function runReordered(test: LitmusTest, memory: LitmusMemory, options: LitmusSettings): Promise<Searched> {
  const { skipsIdleLaps } = ARCHITECTURES[test.architecture];
  let found = await runUnrolled(test, memory, options.unroll ?? UNROLL, options).catch((thrown: unknown) => {
    if (!(thrown instanceof TooLarge)) throw thrown;
    const position = { source: test.source, offset: test.heading.start, length: 2 };
    refuse("limit", `a thread of this test has too many ${thrown.what}`, position);
  });
  for (let unroll = 2 * UNROLL; skipsIdleLaps && !options.unroll && unroll <= FURTHER.unroll; unroll *= 2) {
    const { exact, verdict, explored } = found.run;
    if (exact || verdict === "inconclusive" || explored > FURTHER.states) break;
    const maxStates = Math.min(options.maxStates ?? Infinity, 20 * FURTHER.states);
    const further = await runUnrolled(test, memory, unroll, { ...options, maxStates }).catch((thrown: unknown) => {
      if (!(thrown instanceof TooLarge || thrown instanceof LimitReached)) throw thrown;
    });
    if (!further || further.run.verdict === "inconclusive") break;
    found = further;
  }
  const { reordered, run } = found;
  if (!options.trace || run.verdict === "inconclusive" || !outcomeSeen(reordered, run)) return found;
  return { reordered, run: { ...run, trace: await traceOf(reordered, options) } };
}

async function runUnrolled(
  test: LitmusTest,
  memory: LitmusMemory,
  unroll: number,
  options: LitmusSettings,
): Promise<Searched> {
  const architecture = ARCHITECTURES[test.architecture];
  let program = await phase("finding the paths", options, () => findPaths(test, architecture, unroll));
  // Each search may find values that the next has to take into account.
  for (;;) {
    const { version } = program.memory;
    const reordered = await phase("preparing the model", options, () => reorder(program, architecture.models[memory]!));
    const run = await search(reordered, memory, options).catch((thrown: unknown): Run => ({
      verdict: "inconclusive",
      limit: limitOf(thrown),
      exact: false,
      memory,
      explored: 0,
    }));
    if (run.verdict === "inconclusive" || program.memory.version === version) return { reordered, run };
    program = await phase("finding the paths", options, program.extended);
  }
}

async function search(reordered: Reordered, memory: LitmusMemory, options: LitmusSettings): Promise<Run> {
  const { model, threads, program } = reordered;
  const slots = slotsOf(model);
  const controls = threads.map(({ process: { name, states }, faults, findings }) => {
    const novel = findings.size > 0 ? slots.variable({ process: name, name: NOVEL }).slot : -1;
    return { slot: slots.process(name).slot, states, faults, findings, novel };
  });
  let cut = false;
  const failures = new Set<Fault>();
  const found: [Piece, Value][] = [];
  // The other deadlocks are those of paths that were picked wrongly, or that end early.
  const inspect = (state: State): boolean => {
    for (const { slot, states, faults, findings, novel } of controls) {
      const name = states[state[slot]];
      cut ||= name === CUT;
      if (faults.has(name)) failures.add(faults.get(name)!);
      if (findings.has(name)) found.push([findings.get(name)!, reordered.numbering.valueOf(state[novel])]);
    }
    return controls.every(({ slot, states }) => states[state[slot]] === END);
  };
  const closing = new Set(
    threads.flatMap(({ process, moves }) => process.transitions.filter((_, i) => moves[i].does === "close")),
  );
  const { finals, states: explored, limit } = await deadlocksOf(model, (one) => closing.has(one), options, inspect);
  const [first] = [...failures].sort((a, b) => a.position.offset - b.position.offset);
  if (first) refuseFault(first);
  if (limit) return { verdict: "inconclusive", limit, exact: false, memory, explored };
  reordered.checkFilter(slots, finals);
  const observation = observe(reordered, model, finals);
  for (const [piece, value] of found) program.memory.learn(piece, [value]);
  return {
    ...observation,
    exact: !cut,
    memory,
    unroll: cut ? program.unroll : undefined,
    explored,
  };
}

/** The same test with other barriers. Throws `LimitReached`. */
export async function rerun(
  { program, rules }: Reordered,
  orderings: Orderings,
  memory: LitmusMemory,
  options: LitmusSettings,
): Promise<{ reordered: Reordered; run: Answer }> {
  const reordered = await phase("preparing the model", options, () => reorder(program, rules, orderings));
  const run = await search(reordered, memory, options);
  if (run.verdict === "inconclusive") throw new LimitReached(run.limit === "depth" ? "states" : run.limit);
  return { reordered, run };
}

/** A run to the outcome, in the terms of the model. There has to be one. Throws `LimitReached`. */
export async function witnessOf(reordered: Reordered, options: LitmusSettings): Promise<Story> {
  const { model, final } = reordered;
  const { counterexamples, limit } = await searchFor([outcomeAbsent(reordered, final)], model, options);
  if (counterexamples.length === 0) throw new LimitReached(limit!);
  return narrate(insertBuffers(model, { memory: "sc", depth: 1 }), counterexamples[0]);
}

/** Nothing if a limit comes first. */
export async function traceOf(reordered: Reordered, options: LitmusSettings): Promise<Story | undefined> {
  const story = await witnessOf(reordered, options).catch((thrown: unknown) => void limitOf(thrown));
  if (!story) return undefined;
  return {
    ...retell(reordered, story, tidied(reordered, movesIn(reordered, story))),
    message: outcomeMessage(reordered.test),
  };
}
