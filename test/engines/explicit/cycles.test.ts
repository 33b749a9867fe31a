import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { candidateStates } from "../../../src/analysis/recurrence.js";
import { explicit } from "../../../src/engines/explicit/engine.js";
import { FALSE } from "../../../src/model/build.js";
import type { Model } from "../../../src/model/model.js";
import { mapProcesses } from "../../../src/model/traverse.js";
import { parseModel } from "../../../src/syntax/parse.js";
import { hasAcceptingCycle } from "../../support/accepting-cycle.js";
import { Dice, randomDice, randomModelWithConditions } from "../../support/random-model.js";
import { withSets } from "../../support/random-sets.js";
import { search } from "../../support/search.js";
import { runs } from "../../support/seed.js";
import { reachesError, stateGraph } from "../../support/state-graph.js";

const NOTHING = { invariants: [], deadlock: false };

/** A graph whose edges are given as [from, to], as a model. */
function graphModel(edges: number[][], accepting: number[]) {
  const states = Array.from({ length: 8 }, (_, i) => `s${i}`);
  const transitions = edges.map(([from, to]) => `s${from} -> s${to} {}`);
  const text = `process Idle { state s; init s; }
    process G { state ${states}; init s0; accept ${accepting.map((i) => `s${i}`)}; trans ${transitions}; }
    system async property G;`;
  return parseModel({ name: "graph.dve", text });
}

describe.each(["auto", "scc", "nested", "owcty", "back-level", "piggyback"] as const)("%s", (algorithm) => {
  async function agrees(model: Model) {
    const graph = stateGraph(model, 1000);
    fc.pre(graph !== undefined && !reachesError(graph));
    const result = await search(model, NOTHING, { algorithm });
    fc.pre(result.counterexamples[0]?.cause.kind !== "error");
    const incomplete = algorithm === "piggyback" && candidateStates(model.property!).size > 0;
    expect(result.verdict).toBe(hasAcceptingCycle(graph) ? "violated" : incomplete ? "inconclusive" : "holds");
    if (result.verdict === "holds" && result.states > 0) expect(result.states).toBe(graph.states.length);
  }

  it("decides explicit graphs", () => {
    const state = fc.integer({ min: 0, max: 7 });
    const edges = fc.array(fc.tuple(state, state), { minLength: 6, maxLength: 16 });
    const accepting = fc.uniqueArray(state, { minLength: 1, maxLength: 2 });
    return fc.assert(
      fc.asyncProperty(edges, accepting, (e, a) => agrees(graphModel(e, a))),
      runs(200),
    );
  });

  it("decides random products", () =>
    fc.assert(
      fc.asyncProperty(
        randomModelWithConditions({ property: true, errors: false }),
        randomDice,
        ({ model, conditions }, tape) => {
          const dice = new Dice(tape);
          return agrees(
            explicit.takesAcceptanceSets({ algorithm }) && dice.chance(0.7) ? withSets(model, conditions, dice) : model,
          );
        },
      ),
      runs(150),
    ));

  it("reports an error that it meets on the way", async () => {
    const text = `byte x = 250; process P { state s; init s; trans s -> s { effect x = x + 1; }; }
      process N { state q; init q; accept q; trans q -> q {}; } system async property N;`;
    const { counterexamples } = await search(parseModel({ name: "error.dve", text }), NOTHING, { algorithm });
    expect(counterexamples[0].cause.kind).toBe("error");
    expect(counterexamples[0].trace.steps).toHaveLength(6);
  });

  it("follows a cycle far deeper than the call stack", async () => {
    const text = `int x; process P { state s; init s; trans s -> s { effect x = (x + 1) % 20000; }; }
      process N { state q; init q; accept q; trans q -> q {}; } system async property N;`;
    const { counterexamples } = await search(parseModel({ name: "ring.dve", text }), NOTHING, { algorithm });
    expect(counterexamples[0].trace.steps).toHaveLength(20000);
  });
});

it.each(["scc", "owcty"] as const)("%s needs every one of more than 32 sets", async (algorithm) => {
  const edges = Array.from({ length: 40 }, () => "s -> s {}");
  const text = `process P { state s; init s; trans ${edges}; }
    process N { state q; init q; accept q; trans q -> q {}; } system async property N;`;
  const plain = parseModel({ name: "sets.dve", text });
  const marked = mapProcesses(plain, (process) => ({
    ...process,
    transitions: process.transitions.map((edge, set) => ({ ...edge, marks: [set] })),
  }));
  const withCount = (length: number) => ({
    ...marked,
    acceptance: Array.from({ length }, () => ({ name: "", states: FALSE })),
  });
  expect((await search(withCount(40), NOTHING, { algorithm })).counterexamples[0].trace.steps).toHaveLength(40);
  expect((await search(withCount(41), NOTHING, { algorithm })).verdict).toBe("holds");
});

it("counts all transitions, though depth-first search has found every state before it is overtaken", async () => {
  const jumps = [1, 7, 31, 59].flatMap((by) => [`x = (x + ${by}) % 200`, `y = (y + ${by}) % 50`]);
  const text = `byte x, y; process P { state s; init s; trans ${jumps.map((jump) => `s -> s { effect ${jump}; }`)}; }
    process N { state p, q; init p; accept q; trans p -> p {}, p -> q { guard x > 250; }, q -> q {}; }
    system async property N;`;
  const result = await search(parseModel({ name: "dense.dve", text }), NOTHING, { threads: 1 });
  expect(result).toMatchObject({ verdict: "holds", states: 200 * 50, transitions: 200 * 50 * jumps.length });
});
