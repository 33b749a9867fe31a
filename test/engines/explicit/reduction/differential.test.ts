// Every allowed combination of method and proviso, against the interpreter's whole state space.
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { type Keep, ONLY_DEADLOCKS } from "../../../../src/analysis/order/keep.js";
import { explore } from "../../../../src/engines/explicit/explore.js";
import { reductionsFor } from "../../../../src/engines/explicit/reduction/rounds.js";
import type { SearchReduction } from "../../../../src/engines/explicit/session.js";
import { classify, withAutomaton, withMonitor } from "../../../../src/ltl/attach.js";
import { all, binary, literal, not } from "../../../../src/model/build.js";
import type { Model } from "../../../../src/model/model.js";
import { mapProcesses } from "../../../../src/model/traverse.js";
import { assumeFairness, orderFor } from "../../../../src/pipeline/passes.js";
import { degeneralise } from "../../../../transforms/fairness/degeneralise.js";
import { type Buffered, insertBuffers } from "../../../../transforms/store-buffers/insert.js";
import { hasAcceptingCycle, reachesBadState } from "../../../support/accepting-cycle.js";
import { randomFormula } from "../../../support/random-formula.js";
import { Dice } from "../../../support/random-model.js";
import { search } from "../../../support/search.js";
import { EFFORT } from "../../../support/seed.js";
import { reachesError, type StateGraph, stateGraph } from "../../../support/state-graph.js";
import { handoverScenario } from "../../../transforms/reduction/handover.js";
import { broken, cyclesWithin, deadlocks, fairEndings, labels } from "../../../transforms/reduction/outcomes.js";
import { scanningScenario } from "../../../transforms/reduction/scanning.js";
import { randomScenario, type Scenario } from "../../../transforms/reduction/scenario.js";
import { type Combination, combinations, nameOf } from "./combinations.js";
import { reducedGraph } from "./reduced-graph.js";
import { tinyScenario } from "./tiny.js";

const LIMIT = 600;
const NO_QUERY = { invariants: [], deadlock: false };

/** Takes the combinations in turn, but always the one that `auto` uses. The check returns whether the search was smaller. */
async function compare(
  scenarios: fc.Arbitrary<Scenario>,
  among: readonly Combination[],
  runs: number,
  check: (scenario: Scenario, some: readonly Combination[]) => Promise<boolean>,
) {
  let [turn, smaller] = [0, 0];
  const ofAuto = among.find(({ method, proviso }) => method === "stubborn" && proviso === "sticky")!;
  const next = () => [ofAuto, ...Array.from({ length: 3 }, () => among[turn++ % among.length])];
  const numRuns = runs * EFFORT;
  await fc.assert(
    fc.asyncProperty(scenarios, async (scenario) => void (smaller += Number(await check(scenario, next())))),
    { numRuns, endOnFailure: true },
  );
  if (EFFORT > 1) console.log(`${smaller} of ${numRuns} searches got smaller`);
  expect(smaller).toBeGreaterThan(numRuns / 20);
}

function rounds(buffered: Buffered, keep: Keep, liveness: boolean, { method, lssa, ...options }: Combination) {
  return [
    ...reductionsFor({ ...orderFor({ model: buffered.model, buffered, keep }, method, liveness), lssa }, options),
  ];
}

/** An earlier round may miss a violation. It cannot invent one, since every trace is replayed. */
function exact(...given: Parameters<typeof rounds>): { threads: number; reduction: SearchReduction } {
  return { threads: 1, reduction: rounds(...given).at(-1)! };
}

function withoutAssertions(model: Model) {
  return mapProcesses(model, (process) => ({ ...process, assertions: [] }));
}

/** Selective caching joins steps, so its graph is no part of the full one. */
const SUBGRAPHS = combinations(false).filter(({ method }) => method !== "selective");

/** One violation decides a verdict, so this looks at all that any property could ask of the graph. */
async function sameFindings({ model, options, conditions, tape }: Scenario, some: readonly Combination[]) {
  const dice = new Dice(tape);
  const buffered = insertBuffers(model, options);
  const [liveness, weakFairness] = [dice.chance(0.7), dice.chance(0.6)];
  const full = stateGraph(liveness ? assumeFairness(buffered.model, buffered, weakFairness) : buffered.model, LIMIT);
  if (!full) return false;
  const observed = dice.chance(0.1) ? [] : conditions;
  const temporal = liveness ? { atoms: [], stutterInvariant: true, flushFairness: true, weakFairness } : undefined;
  const keep = { observed, temporal, deadlock: dice.chance(0.5), errors: true, bounds: dice.chance(0.5) };
  const findings = (graph: StateGraph) => ({
    labels: new Set(labels(graph, observed)),
    error: reachesError(graph),
    assertions: broken(graph, "assertions").length > 0,
    bounds: keep.bounds && broken(graph, "bounds").length > 0,
    deadlocks: (keep.deadlock || liveness) && deadlocks(graph),
    endings: liveness && fairEndings(graph, observed),
  });
  const expected = findings(full);
  let smaller = false;
  for (const combination of some.filter((one) => combinations(liveness).includes(one))) {
    const reduced = await reducedGraph(full, exact(buffered, keep, liveness, combination).reduction);
    expect(findings(reduced), nameOf(combination)).toEqual(expected);
    if (liveness)
      expect(
        cyclesWithin(reduced, (state) => !reduced.isFull[state]),
        nameOf(combination),
      ).toEqual([]);
    smaller ||= reduced.states.length < full.states.length;
  }
  return smaller;
}

test(
  "in the reduced graph of independent loops, no proviso puts a step off for ever",
  { timeout: 120_000 * EFFORT },
  async () => {
    const among = SUBGRAPHS.filter(({ method, proviso }) => method === "stubborn" && proviso);
    await compare(tinyScenario("loops", ["sc"]), among, 60, sameFindings);
  },
);

describe.each([[["sc"]], [["tso", "pso"]]] as const)("under %s", { timeout: 120_000 * EFFORT }, (memories) => {
  test("with no property, every deadlock and the error state stay", async () => {
    const among = combinations(false).filter(({ underApproximate }) => !underApproximate);
    await compare(randomScenario(memories), among, 15, async ({ model, options }, some) => {
      const buffered = insertBuffers(withoutAssertions(model), options);
      const full = stateGraph(buffered.model, LIMIT);
      let smaller = false;
      for (const combination of full ? some : []) {
        const found: string[] = [];
        const onDeadlock = (state: readonly number[]) => found.push(state.join());
        const result = await explore(buffered.model, {
          ...exact(buffered, ONLY_DEADLOCKS, false, combination),
          onDeadlock,
        });
        expect([found.sort(), result.error], nameOf(combination)).toEqual([deadlocks(full!), reachesError(full!)]);
        smaller ||= result.states < full!.states.length;
      }
      return smaller;
    });
  });

  test("the reduced graph has every valuation, broken claim, deadlock and fair ending of the full one", async () => {
    await compare(randomScenario(memories), SUBGRAPHS, 40, sameFindings);
  });

  test("the reduced graph has every outcome of a race", async () => {
    const among = SUBGRAPHS.filter(({ lssa }) => lssa);
    await compare(tinyScenario("races", memories), among, 20, sameFindings);
  });

  test("the reduced graph has every outcome of processes that index an array by a local", async () => {
    await compare(fc.oneof(scanningScenario(memories), handoverScenario(memories)), SUBGRAPHS, 20, sameFindings);
  });

  test("the reduced graph has every way to starve a process", async () => {
    await compare(tinyScenario("waiting", memories), SUBGRAPHS, 40, sameFindings);
  });

  test("invariants, assertions, errors, deadlocks and broken bounds stay", async () => {
    await compare(
      randomScenario(memories),
      combinations(false),
      30,
      async ({ model, options, conditions, tape }, some) => {
        const dice = new Dice(tape);
        const buffered = insertBuffers(dice.chance(0.5) ? model : withoutAssertions(model), options);
        const full = stateGraph(buffered.model, LIMIT);
        if (!full) return false;
        // The valuation that is first met last is the easiest to lose.
        const valuation = dice.chance(0.7) ? [...new Set(labels(full, conditions))].at(-1)! : dice.below(4);
        const bad = all(conditions.toReversed().map((c, i) => binary(not(c), "!=", literal((valuation >> i) & 1))));
        const query = { invariants: dice.chance(0.5) ? [not(bad)] : [], deadlock: dice.chance(0.25) };
        const violated =
          reachesError(full) ||
          broken(full, "assertions").length > 0 ||
          (query.deadlock && deadlocks(full).length > 0) ||
          labels(full, query.invariants).includes(query.invariants.length - 1);
        const keep = { observed: query.invariants, deadlock: query.deadlock, errors: true, bounds: true };
        let smaller = false;
        for (const combination of some) {
          const result = await search(buffered.model, query, exact(buffered, keep, false, combination));
          expect(result.verdict, nameOf(combination)).toBe(violated ? "violated" : "holds");
          if (!violated) expect(result.boundMet, nameOf(combination)).toBe(broken(full, "bounds").length > 0);
          smaller ||= result.states < full.states.length;
        }
        return smaller;
      },
    );
  });

  test("formulas without X keep their verdicts, under each kind of fairness", async () => {
    await compare(
      randomScenario(memories),
      combinations(false),
      30,
      async ({ model, options, conditions, tape }, some) => {
        const dice = new Dice(tape);
        const buffered = insertBuffers(withoutAssertions(model), options);
        const [formula] = fc.sample(randomFormula(conditions, { depth: 2, next: false }), {
          seed: tape[9],
          numRuns: 1,
        });
        const liveness = classify(formula).kind === "liveness";
        const [weakFairness, algorithm] = [
          liveness && dice.chance(0.6),
          dice.pick(["auto", "owcty", "nested"] as const),
        ];
        const product = liveness
          ? assumeFairness(withAutomaton(buffered.model, formula), buffered, weakFairness)
          : withMonitor(buffered.model, formula);
        const full = stateGraph(product, 2 * LIMIT);
        // An automaton that gives up sees an error or not, depending on the order of steps.
        const system = full && stateGraph(buffered.model, LIMIT);
        if (!full || !system || reachesError(system)) return false;
        const violated = liveness ? hasAcceptingCycle(full) : reachesBadState(full);
        const temporal = { atoms: [], stutterInvariant: true, flushFairness: liveness, weakFairness };
        const keep = { observed: conditions, temporal, deadlock: false, errors: true, bounds: dice.chance(0.5) };
        let smaller = false;
        for (const combination of some.filter((one) => combinations(liveness).includes(one))) {
          const plain = algorithm === "nested" && combination.method !== "selective";
          const reduced = {
            ...exact(buffered, keep, liveness, combination),
            algorithm: algorithm === "nested" && !plain ? "scc" : algorithm,
          } as const;
          const result = await search(plain ? degeneralise(product) : product, NO_QUERY, reduced);
          expect(result.verdict, nameOf(combination)).toBe(violated ? "violated" : "holds");
          smaller ||= result.states < full.states.length;
        }
        return smaller;
      },
    );
  });
});
