// At this pace, a model of a few hundred states goes through everything that is there for large ones: shared levels,
// shared growth, and the searches of recorded edges. Depth-first search may not answer first, and an early look seldom.

import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { explore } from "../../../src/engines/explicit/explore.js";
import { ComponentSearch, DEAD } from "../../../src/engines/explicit/cycles/components.js";
import type { Pace } from "../../../src/engines/explicit/pace.js";
import { hasAcceptingCycle } from "../../support/accepting-cycle.js";
import { Dice, randomDice, randomModel, randomModelWithConditions } from "../../support/random-model.js";
import { withSets } from "../../support/random-sets.js";
import { search } from "../../support/search.js";
import { runs } from "../../support/seed.js";
import { countGraph, depths, stateGraph } from "../../support/state-graph.js";

const pace: Pace = {
  hireAt: 0,
  patient: true,
  shareAt: 0,
  batch: 8,
  batches: 1,
  claim: 3,
  stack: 40,
  near: 0,
  headStart: -Infinity,
};

describe.each([1, 2, 3])("on %i threads", (threads) => {
  const options = { threads, pace };

  it("counts as the interpreter does, and finds a nearest violation", () =>
    fc.assert(
      fc.asyncProperty(randomModel({ processes: 4, sharing: 0.3 }), async (model) => {
        const graph = stateGraph(model, 400);
        fc.pre(graph !== undefined && graph.states.length > 20);
        expect(await explore(model, options)).toMatchObject(countGraph(graph));
        const first = graph.edges.findIndex((out) => out.length === 0 || out.some(({ to }) => to < 0));
        const { counterexamples } = await search(model, { invariants: [], deadlock: true }, options);
        expect(counterexamples[0]?.trace.states.length).toBe(first < 0 ? undefined : depths(graph)[first] + 1);
      }),
      runs(12),
    ));

  it("decides random products by levels", () =>
    fc.assert(
      fc.asyncProperty(
        randomModelWithConditions({ property: true, errors: false }),
        randomDice,
        async ({ model: plain, conditions }, tape) => {
          const dice = new Dice(tape);
          const model = dice.chance(0.5) ? withSets(plain, conditions, dice) : plain;
          const graph = stateGraph(model, 400);
          fc.pre(graph !== undefined && graph.states.length > 10);
          const { verdict, counterexamples } = await search(
            model,
            { invariants: [], deadlock: false },
            { threads, pace: { ...pace, near: dice.pick([0, 0, 30]) } },
          );
          fc.pre(counterexamples[0]?.cause.kind !== "error");
          expect(verdict).toBe(hasAcceptingCycle(graph) ? "violated" : "holds");
        },
      ),
      runs(25),
    ));
});

it("rules out no state that reaches an accepting cycle, while others overwrite the places", () => {
  const array = (words = new Int32Array(4000)) => ({ words, length: words.length, ensure: () => {} });
  fc.assert(
    fc.property(randomDice, (tape) => {
      const [dice, size] = [new Dice(tape), 10];
      const edges = Array.from({ length: size }, () => dice.list(0, 3, () => dice.below(size)));
      const accepts = edges.map(() => dice.chance(0.15));
      const after = (state: number) => {
        const seen = new Set(edges[state]);
        for (const next of seen) for (const target of edges[next]) seen.add(target);
        return [...seen];
      };
      const doomed = (state: number) => after(state).some((other) => accepts[other] && after(other).includes(other));

      const places = array();
      let [current, overwrites] = [0, 30];
      const graph = {
        sets: 0,
        size,
        accepting: false,
        candidate: true,
        marks: () => 0,
        target: (edge: number) => edges[current][edge],
        expand(state: number) {
          if (overwrites-- > 0) places.words[dice.below(size)] = dice.between(1, size);
          [current, graph.accepting] = [state, accepts[state]];
          return edges[state].length;
        },
      };
      const search = new ComponentSearch(graph, places, () => array());
      search.start(0);
      while (search.advance());
      expect(search.found !== undefined).toBe(doomed(0));
      expect([...edges.keys()].filter((state) => places.words[state] === DEAD && doomed(state))).toEqual([]);
    }),
    runs(200),
  );
});
