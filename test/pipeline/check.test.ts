import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { check, parse } from "../../src/index.js";
import { withAutomaton } from "../../src/ltl/attach.js";
import { check as checkModel } from "../../src/pipeline/check.js";
import { assumeFairness } from "../../src/pipeline/passes.js";
import { transform } from "../../src/pipeline/transform.js";
import { printModel } from "../../src/syntax/print.js";
import { insertBuffers } from "../../transforms/store-buffers/insert.js";
import { hasAcceptingCycle } from "../support/accepting-cycle.js";
import { randomModelWithFormula } from "../support/random-formula.js";
import { runs } from "../support/seed.js";
import { reachesError, stateGraph } from "../support/state-graph.js";

const position = { source: { name: "", text: "" }, offset: 0, length: 0 };

describe("the whole pipeline", () => {
  it("gives the verdict of the unreduced fair product, directly and from the printed model", async () => {
    const memories = fc.constantFrom("sc", "tso", "pso");
    const algorithms = fc.constantFrom("auto", "nested", "owcty", "back-level");
    const depths = fc.integer({ min: 1, max: 2 });
    await fc.assert(
      fc.asyncProperty(
        randomModelWithFormula({ sharing: 0.4 }),
        memories,
        depths,
        fc.boolean(),
        algorithms,
        async ({ model, formula }, memory, depth, fair, algorithm) => {
          const buffered = insertBuffers(model, { memory, depth });
          const system = stateGraph(buffered.model, 300);
          const product =
            system && stateGraph(assumeFairness(withAutomaton(buffered.model, formula), buffered, fair), 1500);
          fc.pre(system !== undefined && product !== undefined);
          const expected = reachesError(system) || hasAcceptingCycle(product) ? "violated" : "holds";
          const specification = { formulas: [{ text: "", formula, position }], fair };
          const options = { memory, depth, algorithm, reduce: ["dead", "slice"] as const };

          expect((await checkModel(model, specification, options)).verdict).toBe(expected);
          const automatic = await checkModel(model, specification, { ...options, reduce: "auto", engine: "explicit" });
          expect(automatic.verdict).toBe(expected);
          const printed = parse(printModel(transform(model, specification, options).model), {
            overflow: model.overflow,
          });
          expect((await check(printed)).verdict).toBe(expected);
        },
      ),
      runs(50),
    );
  });

  it("finds an error on a run that the automaton does not follow", async () => {
    const model = parse(
      "byte x = 254; process P { state s; init s; trans s -> s { effect x = x + 1; }; } system async;",
    );
    const { verdict, violation, properties } = await check(model, { ltl: ["F x == 254"] });
    expect([verdict, violation?.kind]).toEqual(["violated", "error"]);
    expect(properties.map(({ verdict }) => verdict)).toEqual(["holds", "violated"]);
  });

  it("tells a trace with the values that a reduction dropped", async () => {
    const model = parse(
      `process P { byte unused; state a, b, c; init a; trans a -> b { effect unused = 7; }, b -> c {}; } system async;`,
    );
    const { violation } = await check(model, { invariants: ["not P.c"] });
    expect(violation?.prefix[0].changes).toContainEqual({ kind: "local", name: "P->unused", before: 0, value: 7 });
  });

  it("ends the trace of a safety formula with the bad prefix", async () => {
    const model = parse("process P { state a, b, c; init a; trans a -> b {}, b -> c {}, c -> a {}; } system async;");
    const { violation, properties } = await check(model, { ltl: ["G (P.b -> X P.a)"] });
    expect([violation?.kind, violation?.prefix.length, violation?.cycle]).toEqual(["ltl", 2, []]);
    expect(properties[0].fairness).toBeUndefined();
  });
});

describe("--depth auto", () => {
  const writes = (tail: string) => `byte x, y;
    process P { state a, b, c, d, e; init a; trans
      a -> b { effect x = 1; }, b -> c { effect x = 2; }, c -> d { effect x = 3; } ${tail}; }
    system async;`;

  it("deepens until the verdict is exact", async () => {
    const request = { invariants: ["x < 4"], memory: "tso" } as const;
    expect(await check(parse(writes("")), { ...request, depth: 2 })).toMatchObject({ verdict: "holds", exact: false });
    expect(await check(parse(writes("")), { ...request, depth: "auto" })).toMatchObject({
      verdict: "holds",
      exact: true,
      depth: 3,
    });
  });

  it("deepens until there is a violation", async () => {
    const request = { invariants: ["not (P.d and x == 0)"], memory: "tso", depth: "auto" } as const;
    expect(await check(parse(writes("")), request)).toMatchObject({ verdict: "violated", depth: 3 });
  });

  it("is inconclusive if neither a depth nor a summary fits", async () => {
    const request = { invariants: ["x < 4"], memory: "tso", depth: "auto", maxStates: 16 } as const;
    const { verdict, properties } = await check(parse(writes(", d -> a {}")), request);
    expect(verdict).toBe("inconclusive");
    expect(properties[0].holdsToDepth).toBeGreaterThan(2);
  });
});
