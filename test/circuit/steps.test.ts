import fc from "fast-check";
import { expect, it } from "vitest";
import { buildCircuit, type Circuit } from "../../src/circuit/circuit.js";
import { constant, toBits } from "../../src/circuit/words.js";
import { parse, transform } from "../../src/index.js";
import type { Model } from "../../src/model/model.js";
import type { State } from "../../src/model/slots.js";
import { brokenClaim } from "../../src/semantics/claims.js";
import { Fault, Interpreter, type Step } from "../../src/semantics/interpreter.js";
import { randomModel } from "../support/random-model.js";
import { EFFORT } from "../support/seed.js";

const NOTHING = { invariants: [], deadlock: false };

function latchValues({ registers }: Circuit, state: State) {
  return registers.flatMap(({ cell, latches }) =>
    latches.length > 0 ? toBits(cell.range, constant(cell.valueIn(state))) : [],
  );
}

const nameOf = ({ moves, property }: Step) =>
  [...moves, ...(property ? [property] : [])]
    .map(({ process, transition }) => `${process.name}:${process.transitions.indexOf(transition)}`)
    .join();

/** Along a walk, compares all the steps of each state, and where they lead. Returns how many there were. */
function compareSteps(given: Model, walk: number[]) {
  const model = { ...given, property: given.property && { ...given.property, accepting: [] } };
  const circuit = buildCircuit(model, NOTHING, { schedule: "interleaving" });
  const { aig, inputs, latches } = circuit.netlist;
  const interpreter = new Interpreter(model);
  const broken = (state: State | Fault) => state instanceof Fault || !!brokenClaim(interpreter, [], state);
  const among = (property: boolean) => [
    [],
    ...inputs.filter(({ name }) => name.startsWith("Never:") === property).map(({ bit }) => [bit]),
  ];
  const choices = among(false).flatMap((step) => among(true).map((edge) => [...step, ...edge]));
  expect(latches.map(({ initial }) => Number(initial))).toEqual(latchValues(circuit, interpreter.initial));

  let [state, compared] = [interpreter.initial, 0];
  for (const turn of walk) {
    const successors = interpreter.steps(state).map((step) => [nameOf(step), interpreter.fire(state, step)] as const);
    const values = latchValues(circuit, state);
    const high = latches.filter((_, i) => values[i]).map(({ bit }) => bit);
    const found = choices.flatMap((choice) => {
      const valueOf = aig.simulate([...high, ...choice]);
      const [{ steps, edges }] = circuit.stages;
      const [fired, followed] = [steps, edges].map((firings) => firings.filter(({ fires }) => valueOf(fires)));
      const next = valueOf(circuit.bad) ? "bad" : latches.map(({ next }) => Number(valueOf(next))).join("");
      const property = followed[0]?.moves[0];
      return fired.map(({ moves }) => `${nameOf({ moves, property })} ${next}`);
    });
    const expected = successors.map(
      ([name, next]) =>
        `${name} ${broken(state) || broken(next) ? "bad" : latchValues(circuit, next as State).join("")}`,
    );
    expect([...new Set(found)].sort()).toEqual(expected.sort());
    compared += expected.length;
    const onward = successors.map(([, next]) => next).filter((next): next is State => !(next instanceof Fault));
    if (onward.length === 0) break;
    state = onward[turn % onward.length];
  }
  return compared;
}

const walks = fc.noBias(fc.array(fc.nat(99), { minLength: 12, maxLength: 12 }));

it.each([
  ["systems", { assertions: true }, "sc", 150],
  ["products", { property: true }, "sc", 30],
  ["systems under pso", {}, "pso", 25],
  ["systems under tso", {}, "tso", 25],
] as const)("steps as the interpreter does, on random %s", (_, features, memory, runs) => {
  let compared = 0;
  fc.assert(
    fc.property(randomModel(features), walks, (model, walk) => {
      compared += compareSteps(memory === "sc" ? model : transform(model, { memory }), walk);
    }),
    { numRuns: runs * EFFORT },
  );
  expect(compared).toBeGreaterThan(5 * runs);
});

it("steps as the interpreter does with constants, and with a property process that receives", () => {
  const model = parse(`
    const int table[3] = {-7, 300, 2}; channel c; int x; byte i;
    process P { state a, b; init a; trans a -> b { sync c!; effect x = table[i] / (i - 2); }, b -> a { effect i = i + 1; }; }
    process Q { state s; init s; trans s -> s { sync c?; }; }
    process Never { byte heard; state q; init q; trans q -> q { sync c?; effect heard = heard + P.b; }, q -> q {}; }
    system async property Never;`);
  for (const turn of [0, 1]) expect(compareSteps(model, Array(9).fill(turn))).toBeGreaterThan(6);
});

it("counts a value outside its assumed range as bad", () => {
  const model = parse(
    "byte x; process P { state s; init s; trans s -> s { guard x < 9; effect x = x + 1; }; } system async;",
  );
  const firstBad = (max: number) => {
    const { netlist, bad } = buildCircuit(model, NOTHING, {
      schedule: "interleaving",
      rangeOf: () => ({ min: 0, max }),
    });
    return [...netlist.run(Array(12).fill([]))].findIndex((valueOf) => valueOf(bad));
  };
  expect([0, 3, 7, 9].map(firstBad)).toEqual([0, 3, 7, -1]);
});
