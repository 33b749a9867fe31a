import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { randomPlacedModel } from "../support/direct-buffers.js";
import { expectAgreement } from "./agreement.js";

const numRuns = Number(process.env.RUNS ?? 50);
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
});
