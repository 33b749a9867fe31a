import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { type Keep, ONLY_DEADLOCKS } from "../../../src/analysis/order/keep.js";
import { withAutomaton } from "../../../src/ltl/attach.js";
import type { Model } from "../../../src/model/model.js";
import { assumeFlushFairness, assumeWeakFairness } from "../../../transforms/fairness/assume.js";
import { privateGlobals } from "../../../transforms/reduction/private.js";
import { reduce, type Reduction } from "../../../transforms/reduction/reduce.js";
import { insertBuffers } from "../../../transforms/store-buffers/insert.js";
import { hasAcceptingCycle } from "../../support/accepting-cycle.js";
import { randomFormula } from "../../support/random-formula.js";
import { Dice } from "../../support/random-model.js";
import { EFFORT } from "../../support/seed.js";
import { reachesError, type StateGraph, stateGraph } from "../../support/state-graph.js";
import { handoverScenario } from "./handover.js";
import { broken, cyclesWithin, deadlocks, fairEndings, labels, liftRuns } from "./outcomes.js";
import { scanningScenario } from "./scanning.js";
import { randomScenario, type Scenario } from "./scenario.js";

const LIMIT = 500;
const PASSES: Reduction[][] = [
  ["static"],
  ["static"],
  ["static", "lssa"],
  ["slice", "dead", "static", "stale"],
  ["stale"],
  ["dead"],
  ["slice"],
];

/** These are the ones that array scans and buffers give most to do. */
const FOR_SCANS: Reduction[][] = [
  ["static"],
  ["stale"],
  ["slice", "dead", "stale"],
  ["slice", "dead", "static", "stale"],
];

/** Runs a comparison that returns whether the model got smaller, and insists that this was often so. */
function compare(scenarios: fc.Arbitrary<Scenario>, runs: number, check: (s: Scenario) => boolean) {
  let smaller = 0;
  const numRuns = runs * EFFORT;
  fc.assert(
    fc.property(scenarios, (scenario) => void (smaller += Number(check(scenario)))),
    { numRuns, endOnFailure: true },
  );
  if (EFFORT > 1) console.log(`${smaller} of ${numRuns} models got smaller`);
  expect(smaller).toBeGreaterThan(numRuns / 20);
}

/** The two graphs, after the checks that every reduction must pass. There are none if the full one is too large. */
function graphs(scenario: Scenario, names: Reduction[], keep: Keep, fair = (m: Model) => m) {
  const buffered = insertBuffers(scenario.model, scenario.options);
  const full = stateGraph(fair(buffered.model, buffered), LIMIT);
  if (!full) return undefined;
  const { model: small, explanation } = reduce(buffered, names, keep);
  const reduced = stateGraph(fair(small, buffered), 4 * LIMIT)!;
  const pairs = liftRuns(reduced, full);
  if (!names.includes("static"))
    expect(pairs.every(([here, there]) => reduced.edges[here].length === full.edges[there].length)).toBe(true);
  const [fullLabels, reducedLabels] = [full, reduced].map((graph) => labels(graph, keep.observed));
  expect(pairs.every(([here, there]) => reducedLabels[here] === fullLabels[there])).toBe(true);
  expect(new Set(reducedLabels)).toEqual(new Set(fullLabels));
  expect(reachesError(reduced)).toBe(reachesError(full));
  expect(broken(reduced, "assertions")).toEqual(broken(full, "assertions"));
  if (keep.deadlock) expect(deadlocks(reduced).length > 0).toBe(deadlocks(full).length > 0);
  if (keep.deadlock && names.join() === "static") expect(deadlocks(reduced)).toEqual(deadlocks(full));
  if (keep.bounds && !reachesError(full)) {
    if (!explanation.order?.elected.some(({ silent }) => silent))
      expect(broken(reduced, "bounds")).toEqual(broken(full, "bounds"));
    else if (broken(reduced, "bounds").length === 0) expectSameWhenDeeper(scenario, reduced, keep);
  }
  if (keep.errors) expectFullStateOnEveryCycle(reduced, full, pairs, !!explanation.order?.delayed.size);
  return { buffered, small, full, reduced, smaller: reduced.states.length < full.states.length };
}

function expectSameWhenDeeper({ model, options }: Scenario, reduced: StateGraph, { observed }: Keep) {
  const deeper = stateGraph(insertBuffers(model, { ...options, depth: options.depth + 2 }).model, 4 * LIMIT);
  if (deeper) expect(findings(reduced, observed)).toEqual(findings(deeper, observed));
}

function findings(graph: StateGraph, conditions: Keep["observed"]) {
  return [
    ...new Set(labels(graph, conditions)),
    ...broken(graph, "assertions"),
    ...(reachesError(graph) ? ["error"] : []),
  ].sort();
}

function expectFullStateOnEveryCycle(reduced: StateGraph, full: StateGraph, pairs: number[][], lazy: boolean) {
  const owed = ({ edges }: StateGraph, state: number) =>
    edges[state].filter(({ step }) => !lazy || step.moves[0].transition.origin.kind !== "flush").length;
  const partial = new Set(pairs.filter(([a, b]) => owed(reduced, a) < owed(full, b)).map(([a]) => a));
  expect(cyclesWithin(reduced, (state) => partial.has(state)).length).toBe(0);
}

describe.each([
  ["any model under sc", randomScenario(["sc"]), PASSES, 1],
  ["any model with buffers", randomScenario(["tso", "pso"]), PASSES, 1],
  ["scans under sc", scanningScenario(["sc"]), FOR_SCANS, 0.2],
  ["scans with buffers", scanningScenario(["tso", "pso"]), FOR_SCANS, 0.2],
  ["handovers", handoverScenario(["sc", "tso", "pso"]), FOR_SCANS, 0.2],
] as const)("in %s", { timeout: 120_000 * EFFORT }, (_, scenarios, passes, share) => {
  test("with no property, the passes keep deadlocks and errors", () => {
    compare(
      scenarios,
      share * 120,
      (scenario) => !!graphs(scenario, new Dice(scenario.tape).pick(passes), ONLY_DEADLOCKS)?.smaller,
    );
  });

  test("the passes keep invariants, assertions, errors, deadlocks and broken bounds", () => {
    compare(scenarios, share * 150, (scenario) => {
      const dice = new Dice(scenario.tape);
      const observed = dice.chance(0.25) ? [] : scenario.conditions;
      const keep = { observed, deadlock: dice.chance(0.5), errors: true, bounds: dice.chance(0.7) };
      return !!graphs(scenario, dice.pick(passes), keep)?.smaller;
    });
  });

  test("the passes keep formulas without X, under each kind of fairness", () => {
    compare(scenarios, share * 120, (scenario) => {
      const { conditions, tape } = scenario;
      const dice = new Dice(tape);
      const temporal = {
        atoms: [],
        stutterInvariant: true,
        flushFairness: dice.chance(0.7),
        weakFairness: dice.chance(0.5),
      };
      const keep = { observed: conditions, temporal, deadlock: false, errors: true, bounds: dice.chance(0.5) };
      const fair = (model, buffered) => {
        const flushing = temporal.flushFairness ? assumeFlushFairness(model, buffered.queues) : model;
        return temporal.weakFairness ? assumeWeakFairness(flushing, buffered.model) : flushing;
      };
      const found = graphs(scenario, dice.pick(passes), keep, fair);
      if (!found) return false;
      const { buffered, small, full, reduced, smaller } = found;
      expect(fairEndings(reduced, conditions)).toEqual(fairEndings(full, conditions));
      if (!smaller || full.states.length > LIMIT / 3) return smaller;
      const [formula] = fc.sample(randomFormula(conditions, { depth: 3, next: false }), { seed: tape[9], numRuns: 1 });
      const products = [buffered.model, small].map((m) => stateGraph(fair(withAutomaton(m, formula), buffered)));
      if (products.every(Boolean)) expect(hasAcceptingCycle(products[1]!)).toBe(hasAcceptingCycle(products[0]!));
      return true;
    });
  });
});

test("private globals need no buffer", { timeout: 120_000 * EFFORT }, () => {
  compare(randomScenario(["tso", "pso"]), 100, ({ model, options, conditions }) => {
    const unbuffered = privateGlobals(model, { ...ONLY_DEADLOCKS, observed: conditions });
    const [full, reduced] = [options, { ...options, unbuffered }].map((o) =>
      stateGraph(insertBuffers(model, o).model, LIMIT),
    );
    if (!full || !reduced) return false;
    const [before, after] = [full, reduced].map((graph) => [
      ...findings(graph, conditions),
      deadlocks(graph).length > 0,
    ]);
    expect(after).toEqual(expect.arrayContaining(before.filter((finding) => finding !== false)));
    // Where a full queue held a step back, the room that is freed may show more.
    const waits = options.memory === "tso" || options.placement!.some(({ kind }) => kind === "sfence");
    if (!waits || broken(full, "bounds").length === 0) expect(after).toEqual(before);
    return reduced.states.length < full.states.length;
  });
});
