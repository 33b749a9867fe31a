import fc from "fast-check";
import { expect, test } from "vitest";
import { calculate, includes, point } from "../../src/analysis/interval.js";
import { rangesOf } from "../../src/analysis/ranges.js";
import { BINARY } from "../../src/model/arithmetic.js";
import { slotName, slotsOf } from "../../src/model/slots.js";
import { DIRECT, Fault, Interpreter } from "../../src/semantics/interpreter.js";
import { parseModel } from "../../src/syntax/parse.js";
import { insertBuffers } from "../../transforms/store-buffers/insert.js";
import { randomModel } from "../support/random-model.js";
import { runs } from "../support/seed.js";
import { stateGraph } from "../support/state-graph.js";

test("interval arithmetic covers every result", () => {
  const number = fc.oneof(fc.integer({ min: -40, max: 40 }), fc.integer({ min: 0, max: 5 }), fc.integer());
  const sample = fc.tuple(number, number, number).map((three) => three.sort((a, b) => a - b));
  const operator = fc.constantFrom("+", "-", "*", "/", "%", "&", "|", "^", "<<", ">>");
  const covers = fc.property(operator, sample, sample, (op, a, b) => {
    const result = calculate(op, { min: a[0], max: a[2] }, { min: b[0], max: b[2] });
    const divisors = b.filter((y) => y !== 0 || !"/%".includes(op));
    return a.every((x) => divisors.every((y) => includes(result, point(BINARY[op](x, y)))));
  });
  fc.assert(covers, runs(10000));
});

/** Deep queues make long effects, which the analysis treats in its own way. */
const deep = (memory: "pso" | "tso") => randomModel().map((model) => insertBuffers(model, { memory, depth: 14 }).model);

test.each([
  ["plain", randomModel(), 300],
  ["with a property", randomModel({ property: true }), 300],
  ["deep pso", deep("pso"), 40],
  ["deep tso", deep("tso"), 40],
])("ranges cover every stored value and every failure (%s)", (_, models, numRuns) => {
  const covered = fc.property(models, (model) => {
    const graph = stateGraph(model, 300);
    if (!graph) return;
    const ranges = rangesOf(model);
    const watcher = new Interpreter(model, {
      ...DIRECT,
      write(state, slot, value) {
        if (!includes(ranges.slot(slot), point(value))) throw new Error(`${value} in slot ${slot}`);
        state[slot] = value;
      },
    });
    graph.states.forEach((state, i) => {
      for (const { step } of graph.edges[i]) {
        const result = watcher.fire(state, step);
        if (!(result instanceof Fault) || result.message.includes("rendezvous")) continue;
        expect(step.moves.some(({ process, transition }) => ranges.canFail(process, transition))).toBe(true);
      }
    });
  });
  fc.assert(covered, { numRuns });
});

test("a value reaches the end of a long shift, and no further than its type", () => {
  const shift = Array.from({ length: 39 }, (_, i) => `row[${39 - i}] = row[${38 - i}]`).join(", ");
  const text = `byte row[40], low; int high; process P { state s; init s; trans
    s -> s { effect ${shift}, row[0] = 5, low = high; }, s -> s { effect high = 300; }; } system async;`;
  const ranges = rangesOf(parseModel({ name: "shift.dve", text }));
  expect([ranges.slot(39), ranges.slot(40)]).toMatchObject([
    { min: 0, max: 5 },
    { min: 0, max: 255 },
  ]);
});

test("guards, remainders, indices and channels give tight bounds", () => {
  const text = `byte turn, queue[3], length, far; channel {byte} c[1];
    process P { byte j, k; state a, b; init a; trans
      a -> b { guard j < 4; effect j = j + 1, turn = (turn + 1) % 3; },
      b -> a { guard k != 6; sync c!j; effect k = k + 1; },
      b -> b { guard far + 2 <= 100; effect far = far + 2; },
      b -> b { effect queue[length] = turn, length = length + 1; }; }
    process Q { int got; state a; init a; trans a -> a { sync c?got; }; }
    system async;`;
  const model = parseModel({ name: "ranges.dve", text });
  const bounds = slotsOf(model).all.map((slot, i) => [slotName(slot), rangesOf(model).slot(i).max]);
  expect(Object.fromEntries(bounds)).toMatchObject({
    turn: 2,
    "queue[2]": 2,
    length: 3,
    far: 127,
    "P->j": 4,
    "P->k": 6,
    "Q->got": 4,
  });
});
