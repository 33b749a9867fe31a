import fc from "fast-check";
import { expect, test } from "vitest";
import { shortSearch } from "../../src/engines/explicit/short-search.js";
import { randomModel } from "../support/random-model.js";
import { runs } from "../support/seed.js";
import { reachesError, stateGraph } from "../support/state-graph.js";

test("the short search finds the interpreter's states and deadlocks, and gives up at its errors", () => {
  const property = fc.property(randomModel({ channels: false, commit: false }), (drawn) => {
    const model = { ...drawn, overflow: "error" as const };
    const graph = stateGraph(model, 500);
    fc.pre(graph !== undefined);
    const deadlocks = graph.states.filter((_, i) => graph.edges[i].length === 0);
    const expected = reachesError(graph) ? undefined : { states: graph.states.length, deadlocks };
    expect(shortSearch(model, () => false)).toEqual(expected);
  });
  fc.assert(property, runs(200));
});
