import fc from "fast-check";
import { expect, it } from "vitest";
import { lift } from "../../../src/semantics/lift.js";
import { withFewMoving } from "../../../transforms/synthesis/few.js";
import { randomModel } from "../../support/random-model.js";
import { runs } from "../../support/seed.js";
import { stateGraph, type StateGraph } from "../../support/state-graph.js";

/** Each state with the processes that have moved, along every run. */
function runsOf({ states, edges }: StateGraph, most: number) {
  const seen = new Map([["0", { state: 0, moved: [] as string[], steps: [] as StateGraph["edges"][0][0]["step"][] }]]);
  for (const { state, moved, steps } of seen.values()) {
    for (const { step, to } of edges[state]) {
      const next = [...new Set([...moved, step.moves[0].process.name])].sort();
      const key = `${to}${next}`;
      if (to >= 0 && next.length <= most && !seen.has(key))
        seen.set(key, { state: to, moved: next, steps: [...steps, step] });
    }
  }
  return [...seen.values()].map(({ steps }) => ({ states, steps }));
}

it("keeps exactly the runs in which few processes move", () => {
  fc.assert(
    fc.property(randomModel({ channels: false, processes: 4 }), (model) => {
      const [whole, few] = [stateGraph(model, 300), stateGraph(withFewMoving(model, 2), 900)];
      fc.pre(!!whole && !!few);
      const ends = (graph: StateGraph, most: number) =>
        new Set(runsOf(graph, most).map((run) => lift(model, run).states.at(-1)!.join()));
      expect(ends(few!, Infinity)).toEqual(ends(whole!, 2));
    }),
    runs(15),
  );
});
