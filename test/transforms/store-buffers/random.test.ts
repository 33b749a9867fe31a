import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { parseModel } from "../../../src/syntax/parse.js";
import { printModel } from "../../../src/syntax/print.js";
import { insertBuffers } from "../../../transforms/store-buffers/insert.js";
import { directGraph, randomPlacedModel } from "../../support/direct-buffers.js";
import { runs } from "../../support/seed.js";
import { countGraph, type StateGraph, stateGraph } from "../../support/state-graph.js";
import { bufferedGraph, expectAgreement } from "./agreement.js";

const { numRuns } = runs(40);
const depths = fc.integer({ min: 1, max: 3 });

describe.each(["tso", "pso"] as const)("%s on random models", (memory) => {
  it.each(["linear", "split"] as const)("equals the direct semantics in the %s encoding", (encoding) => {
    const property = fc.property(randomPlacedModel({ assertions: true }), depths, fc.nat(4), (placed, depth, skip) => {
      const unbuffered = new Set([`g${skip}`]);
      fc.pre(expectAgreement(placed.model, { memory, depth, encoding, unbuffered, placement: placed.placement }, 200));
    });
    fc.assert(property, { numRuns });
  });

  it("equals the direct semantics with store fences", () => {
    const models = randomPlacedModel({ processes: 2, transitions: 4 }, ["sfence", "atomic"]);
    const property = fc.property(models, depths, ({ model, placement }, depth) => {
      fc.pre(expectAgreement(model, { memory, depth, placement }, 150));
    });
    fc.assert(property, { numRuns });
  });

  it("has the direct semantics' counts when printed and read again", () => {
    const property = fc.property(randomPlacedModel(), depths, fc.boolean(), ({ model, placement }, depth, split) => {
      const direct = directGraph(model, { memory, depth, placement }, 200);
      fc.pre(direct !== undefined);
      const buffered = insertBuffers(model, { memory, depth, placement, encoding: split ? "split" : "linear" });
      const printed = {
        ...parseModel({ name: "printed", text: printModel(buffered.model) }),
        overflow: model.overflow,
      };
      expect(countGraph(stateGraph(printed)!)).toEqual(countGraph(direct as unknown as StateGraph));
    });
    fc.assert(property, { numRuns: numRuns / 2 });
  });

  it("claims to be exact only if a deeper buffer changes nothing, and then keeps claiming it", () => {
    const models = randomPlacedModel({ transitions: 4 }, ["atomic", "fence", "sfence"]);
    const property = fc.property(models, depths, ({ model, placement }, depth) => {
      const bounded = bufferedGraph(model, { memory, depth, placement }, 100);
      fc.pre(bounded !== undefined && !bounded.boundMet.includes(true));
      const deeper = bufferedGraph(model, { memory, depth: depth + 3, placement }, 100)!;
      expect(deeper.states).toEqual(bounded!.states);
      expect(deeper.boundMet).not.toContain(true);
    });
    fc.assert(property, { numRuns: numRuns / 2 });
  });
});

it("reaches under TSO what SC does, and under PSO what TSO does, once exact", () => {
  // Under SC alone, one side of a rendezvous can see the other's write before any flush could come between.
  const models = randomPlacedModel({ transitions: 4, channels: false }, ["fence", "sfence"]);
  const property = fc.property(models, ({ model, placement }) => {
    const [sc, tso, pso] = (["sc", "tso", "pso"] as const).map((memory) => {
      const graph = bufferedGraph(model, { memory, depth: 3, placement }, 150);
      fc.pre(graph !== undefined && !(memory === "pso" && graph.boundMet.includes(true)));
      return new Set(graph!.states.map((state) => state.memory.join()));
    });
    expect([...sc].filter((outcome) => !tso.has(outcome))).toEqual([]);
    expect([...tso].filter((outcome) => !pso.has(outcome))).toEqual([]);
  });
  fc.assert(property, { numRuns: numRuns / 2 });
});
