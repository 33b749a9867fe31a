// A summary can do all that real queues can, and gets stuck wherever they do.
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import type { Model } from "../../../src/model/model.js";
import type { State } from "../../../src/model/slots.js";
import { mapProcesses, mapTransitions } from "../../../src/model/traverse.js";
import { Fault, Interpreter, type Step } from "../../../src/semantics/interpreter.js";
import { type Buffered, insertBuffers } from "../../../transforms/store-buffers/insert.js";
import { projection } from "../../../transforms/store-buffers/source-state.js";
import { Dice, randomModel } from "../../support/random-model.js";
import { runs } from "../../support/seed.js";
import { reachesError, stateGraph } from "../../support/state-graph.js";
import { buffered } from "./cases.js";

const DEPTH = 5;
const cases = (features) => buffered(randomModel({ sharing: 0.8, ...features }).map((model) => ({ model })));

/** The state of the source, and each process's newest pending value for each location. */
function observer({ model, source, queues }: Buffered) {
  const project = projection(model, source);
  return (state: State) => {
    const newest = queues.flatMap(({ owner, pending }) =>
      pending(state).map(({ variable, element, value }) => [`${owner} ${variable} ${element}`, value] as const),
    );
    return `${project(state)} ${[...new Map(newest)].sort()}`;
  };
}

function both({ model, options, summary }, plant = (model: Model) => model) {
  const summarised = insertBuffers(model, { ...options, depth: 1, summary });
  return [insertBuffers(model, { ...options, depth: DEPTH }), { ...summarised, model: plant(summarised.model) }];
}

/** False if the case is too large to compare. */
function expectCover([real, summary]: Buffered[]) {
  const bounded = stateGraph(real.model, 150);
  const finite = bounded && stateGraph(summary.model, 400);
  if (
    !finite ||
    finite.states.some((state) => summary.overflowed && finite.interpreter.evaluate(summary.overflowed, state))
  )
    return false;
  const [wanted, reached] = [[bounded, real] as const, [finite, summary] as const].map(([graph, one]) => {
    const seen = graph.states.map(observer(one));
    const deadlocks = seen.filter((_, i) => graph.edges[i].length === 0).map((state) => `deadlock ${state}`);
    return new Set([...seen, ...deadlocks, ...(reachesError(graph) ? ["error"] : [])]);
  });
  expect([...wanted].filter((state) => !reached.has(state))).toEqual([]);
  return true;
}

const label = ({ moves }: Step) =>
  moves
    .map(({ transition: { origin } }) => `${origin.process}:${origin.kind === "user" ? origin.transition : ""}`)
    .join();
const isFlush = ({ moves }: Step) => moves[0].transition.origin.kind === "flush";

/** Takes a random run of the real queues, and keeps the states of the summary that have matched it step by step. */
function expectToFollow([real, summary]: Buffered[], dice: Dice) {
  const [leader, follower] = [real, summary].map(({ model }) => new Interpreter(model));
  const [seen, seenInSummary] = [real, summary].map(observer);
  const offers = (interpreter: Interpreter, state: State) => [...new Set(interpreter.steps(state).map(label))].sort();
  const isInner = (step: Step) => {
    const { origin } = step.moves[0].transition;
    const mine = summary.queues.filter(({ owner }) => owner === origin.process);
    return origin.kind === "flush" && mine.length > 1 && !summary.queues[origin.queue].location;
  };
  const after = (state: State, wanted: (step: Step) => boolean) =>
    follower.steps(state).flatMap((step) => (wanted(step) ? [follower.fire(state, step)] : []));
  let [state, matches, eagerness] = [leader.initial, [follower.initial], 0];
  for (let i = 0; i < 40 && matches.length < 60; i++) {
    const lengths = real.queues.map(({ pending }) => pending(state).length);
    const steps = leader.steps(state);
    if (!lengths.some((length) => length >= DEPTH - 3)) {
      expect(matches.map((match) => offers(follower, match))).toContainEqual(offers(leader, state));
    }
    if (i % 8 === 0) eagerness = dice.pick([0, 0.1, 0.5, 0.9]);
    const flushing = dice.chance(eagerness);
    const bounded = real.model.processes.flatMap((process) =>
      process.bounds.some(
        ({ state: at, condition }) =>
          at === leader.controlState(process, state) && leader.evaluate(condition, state) !== 1,
      )
        ? [process]
        : [],
    );
    const free = steps.filter((step) => isFlush(step) || !step.moves.some(({ process }) => bounded.includes(process)));
    const preferred = free.filter((step) => isFlush(step) === flushing);
    if (free.length === 0) return;
    const step = dice.pick(preferred.length > 0 ? preferred : free);
    const next = leader.fire(state, step);
    const results = matches.flatMap((match) => after(match, (own) => label(own) === label(step) && !isInner(own)));
    if (next instanceof Fault) return expect(results.some((result) => result instanceof Fault)).toBe(true);
    const found = new Map(results.flatMap((result) => (result instanceof Fault ? [] : [[result.join(), result]])));
    for (const match of found.values()) {
      if (found.size > 200 || (summary.overflowed && follower.evaluate(summary.overflowed, match))) return;
      for (const result of after(match, isInner)) found.set((result as State).join(), result as State);
    }
    state = next;
    const wanted = seen(state);
    matches = [...found.values()].filter((match) => seenInSummary(match) === wanted);
    expect(matches).not.toEqual([]);
  }
}

/** The planted fault: no store ever has a second copy. */
const singleCopies = (model: Model) =>
  mapProcesses(model, (process) =>
    mapTransitions(process, (one) => (one.origin.kind === "flush" && one.origin.summary!.repeats ? [] : one)),
  );

describe.each([
  [
    "reaches every state, deadlock and error that depth 5 does",
    (plant?) => fc.property(cases({ processes: 2, transitions: 4 }), (one) => fc.pre(expectCover(both(one, plant)))),
  ],
  [
    "follows every run step by step",
    (plant?) => fc.property(cases({}), (one) => void expectToFollow(both(one, plant), one.dice)),
  ],
])("on random models, the summary %s", (_, property) => {
  it("as it is", () => fc.assert(property(), runs(20)));
  it("but not with a fault", () => {
    expect(fc.check(property(singleCopies), { numRuns: 1000 }).errorInstance).toMatchObject({ name: "AssertionError" });
  });
});
