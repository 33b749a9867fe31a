import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { check, parse, print, type Request, transform } from "../../src/index.js";
import type { Model } from "../../src/model/model.js";
import { slotsOf } from "../../src/model/slots.js";
import { directGraph } from "../support/direct-buffers.js";
import { randomAnnotatedModel } from "../support/random-annotations.js";
import { runs } from "../support/seed.js";
import { ERROR } from "../support/state-graph.js";
import { expectAgreement } from "../transforms/store-buffers/agreement.js";

describe.each(["tso", "pso"] as const)("random annotated models under %s", (memory) => {
  it("get buffers that equal the direct semantics", () => {
    const models = fc.boolean().chain((sfence) => randomAnnotatedModel({ transitions: 4, sharing: 0.8 }, { sfence }));
    const encodings = fc.constantFrom("linear", "split");
    const property = fc.property(models, fc.integer({ min: 1, max: 2 }), encodings, (model, depth, encoding) => {
      const fenced = model.processes.some((p) => p.transitions.some((t) => t.orderings?.[0].kind === "sfence"));
      fc.pre(!fenced || directGraph(model, { memory, depth }, 120)?.boundMet.size === 0);
      fc.pre(expectAgreement(model, { memory, depth, encoding }, 120));
    });
    fc.assert(property, runs(12));
  });

  it("reach under every reduction what the direct semantics reach", async () => {
    const models = randomAnnotatedModel({ transitions: 4, sharing: 0.8, errors: false }, { share: 0.4 });
    const reductions = fc.constantFrom<Request["reduce"]>("auto", ["static"], ["stubborn"]);
    const property = fc.asyncProperty(models, reductions, fc.nat(), async (model, reduce, pick) => {
      const graph = directGraph(model, { memory, depth: 2 }, 150);
      fc.pre(graph !== undefined && graph.states.length > 10);
      const { memory: state } = graph!.states[pick % graph!.states.length];
      const [{ name, states }] = model.processes;
      const fact = `${name}.${states[state[slotsOf(model).process(name).slot]]} and g0 == ${state[0]}`;
      const invariants = [`not (${fact})`];
      const { verdict } = await check(model, { memory, depth: 2, reduce, invariants, engine: "explicit", threads: 1 });
      expect(verdict).toBe("violated");
    });
    await fc.assert(property, runs(3));
  });

  it("deadlock only outside their end states, under every reduction and when printed", async () => {
    const models = randomAnnotatedModel({ transitions: 4, sharing: 0.8, errors: false });
    const property = fc.asyncProperty(models, fc.constantFrom("auto", "stubborn"), async (model, name) => {
      const graphs = [memory, "sc" as const].map((one) => directGraph(model, { memory: one, depth: 2 }, 150));
      fc.pre(graphs.every((graph) => graph && !graph.edges.flat().some(({ to }) => to === ERROR)));
      const [hangs, hangsUnderSc] = graphs.map((graph) =>
        graph!.states.some((state, i) => {
          const ended = ({ name: process, ends }: Model["processes"][number]) =>
            ends!.some((end) => graph!.evaluate({ kind: "state", process, state: end }, state));
          return graph!.edges[i].length === 0 && !model.processes.every(ended);
        }),
      );
      fc.pre(hangs || !hangsUnderSc);
      const request = { memory, depth: 2, deadlock: true, threads: 1 };
      const printed = parse(print(transform(parse(print(model)), { ...request, reduce: "auto" })));
      const results = [
        await check(model, { ...request, engine: "explicit", reduce: name === "auto" ? name : [name] }),
        await check(printed, { deadlock: true, threads: 1 }),
      ];
      expect(results.map(({ verdict }) => verdict)).toEqual(Array(2).fill(hangs ? "violated" : "holds"));
    });
    await fc.assert(property, runs(3));
  });
});
