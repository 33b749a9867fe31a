import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { compile } from "../../../src/engines/explicit/compiler/compile.js";
import { declaredRange, layOut, pack } from "../../../src/engines/explicit/compiler/layout.js";
import { FieldTooNarrow, Machine } from "../../../src/engines/explicit/compiler/machine.js";
import { explore } from "../../../src/engines/explicit/explore.js";
import { slotsOf } from "../../../src/model/slots.js";
import { Fault } from "../../../src/semantics/interpreter.js";
import { parseModel } from "../../../src/syntax/parse.js";
import { randomModel, randomModelWithConditions } from "../../support/random-model.js";
import { search } from "../../support/search.js";
import { runs } from "../../support/seed.js";
import { countGraph, depths, ERROR, stateGraph } from "../../support/state-graph.js";

const parse = (text: string) => parseModel({ name: "test.dve", text });

async function expectSameCounts(text: string) {
  const model = parse(text);
  expect(await explore(model)).toMatchObject(countGraph(stateGraph(model, 50_000)!));
}

describe("compiled equals interpreted", () => {
  it.each([false, true])("in counts and deadlock states (property process: %s)", async (property) => {
    await fc.assert(
      fc.asyncProperty(randomModel({ property, processes: 4, transitions: 7 }), async (model) => {
        const graph = stateGraph(model, 1500);
        fc.pre(graph !== undefined);
        const stuck: string[] = [];
        const counts = await explore(model, { onDeadlock: (state) => stuck.push(state.join()) });
        expect(counts).toMatchObject(countGraph(graph));
        const expected = graph.states.filter((_, id) => graph.edges[id].length === 0).map((state) => state.join());
        expect(stuck.sort()).toEqual(expected.sort());
      }),
      runs(150),
    );
  });

  it("in verdicts, with a shortest trace", async () => {
    await fc.assert(
      fc.asyncProperty(
        randomModelWithConditions({ assertions: true }, 1),
        fc.boolean(),
        fc.boolean(),
        async ({ model, conditions }, watch, deadlock) => {
          const graph = stateGraph(model, 1500);
          fc.pre(graph !== undefined);
          const { interpreter, states, edges } = graph;
          const invariants = watch ? conditions : [];
          const first = states.findIndex((state, id) => {
            const asserted = model.processes.flatMap((process) =>
              process.assertions.filter((claim) => claim.state === interpreter.controlState(process, state)),
            );
            const values = [...invariants, ...asserted.map(({ condition }) => condition)].map((claim) =>
              interpreter.evaluate(claim, state),
            );
            const fails = edges[id].some(({ to }) => to === ERROR);
            return (
              fails ||
              values.some((value) => value === 0 || value instanceof Fault) ||
              (deadlock && edges[id].length === 0)
            );
          });
          const result = await search(model, { invariants, deadlock });
          expect(result.verdict).toBe(first < 0 ? "holds" : "violated");
          if (first >= 0) expect(result.counterexamples[0].trace.states.length - 1).toBe(depths(graph)[first]);
        },
      ),
      runs(150),
    );
  });

  it("on wide states, which are collapsed", () =>
    expectSameCounts(`int a[40]; channel {int, byte} c[5];
      process P { byte i; state s; init s; trans
        s -> s { guard i < 40; sync c!{i * 900 - 9000, i}; effect a[i] = 30000 - i * 1500, i = i + 3; }; }
      process Q { int v; byte j; state s; init s; trans
        s -> s { sync c?{v, j}; effect a[39 - j] = v; }, s -> s { guard v > 0; effect a[j] = 0; }; }
      system async;`));

  it("on processes that are too large for one function", () => {
    const states = Array.from({ length: 300 }, (_, i) => `s${i}`);
    const ring = states.map((state, i) => `${state} -> s${(i * 7 + 1) % 300} { effect x = (x + ${i}) % 5; }`);
    const fan = states.map((_, i) => `t -> t { guard x + y == ${i % 9} && y != ${i}; sync c!${i % 3}; }`);
    return expectSameCounts(`byte x, y; channel c;
      process P { state ${states}; init s0; trans ${ring}, s1 -> s2 { sync c?y; }; }
      process Q { state t; init t; trans ${fan}; } system async;`);
  });

  it("on a large test that several guards share", () => {
    const shared = "(x + y * 2 + z * 3 + x * y + y * z + x * z) % 3";
    const process = (name: string, variable: string, rest: number) =>
      `process ${name} { state s; init s; trans s -> s { guard ${shared} != ${rest}; effect ${variable} = (${variable} + 1) % 7; }; }`;
    return expectSameCounts(
      `byte x, y, z; ${process("P", "x", 1)} ${process("Q", "y", 2)} ${process("R", "z", 0)} system async;`,
    );
  });

  it("on the quotient that overflows", () =>
    expectSameCounts(`int m = -1; byte r; process P { state a, b, c; init a; trans
      a -> b { effect m = m * m * m, r = (1 << 31) / m < 0; }, b -> c { guard r; effect m = 0; }, c -> a { effect r = 1 % m; }; } system async;`));
});

it("only counts a step that commutes with a higher one into its source", () => {
  const writer = (name: string, variable: string) =>
    `process ${name} { state s; init s; trans s -> s { effect ${variable} = 1; }; }`;
  const model = parse(`byte x, y; ${writer("P", "x")} ${writer("Q", "y")} ${writer("R", "y")} system async;`);
  const layout = layOut(slotsOf(model).all.map(declaredRange));
  const machine = new Machine(compile(model, layout));
  const after = (arrival: number) => {
    machine.arrivals[0] = arrival;
    machine.expand(1);
    return [machine.end(0), machine.leftOut];
  };
  expect([0, 1, 2].map(after).join(" ")).toBe("3,0 2,1 2,1");
});

it("notices a field that is too narrow, and does not take it for an error of the model", () => {
  const model = parse("byte x; process P { state s; init s; trans s -> s { effect x = x + 2; }; } system async;");
  const slots = slotsOf(model);
  const layout = layOut(slots.all.map((slot) => (slot.kind === "variable" ? { min: 0, max: 1 } : declaredRange(slot))));
  const machine = new Machine(compile(model, layout));
  machine.words.set(pack(layout, slots.initialState()), machine.sources);
  expect(() => machine.expand(1)).toThrow(FieldTooNarrow);
});
