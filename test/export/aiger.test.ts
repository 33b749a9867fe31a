import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { exportTo, type FixedDepthRequest, type Model, parse } from "../../src/index.js";

/** Reads the format by its definition, and tries every input in every reachable state. */
function canBeBad(file: Uint8Array) {
  let at = 0;
  const line = () => Buffer.from(file.subarray(at, (at = file.indexOf(10, at) + 1))).toString();
  const delta = (): number => (file[at] < 128 ? file[at++] : (file[at++] & 127) + 128 * delta());
  const [variables, inputs, latches, outputs, ands] = line().split(" ").slice(1).map(Number);
  expect([variables, outputs]).toEqual([inputs + latches + ands, 1]);
  const next = Array.from({ length: latches }, () => Number(line()));
  const bad = Number(line());
  const gates = Array.from({ length: ands }, (_, i) => {
    const left = 2 * (inputs + latches + i + 1) - delta();
    return [left, left - delta()];
  });
  const symbols = Array.from({ length: inputs + latches + 1 }, () => line().trim().split(" ")[1]);
  expect([new Set(symbols).size, symbols.at(-1)]).toEqual([inputs + latches + 1, "bad"]);

  const states = new Set(["0".repeat(latches)]);
  for (const state of states) {
    for (let choice = 0; choice < 2 ** inputs; choice++) {
      const values = [0, ...Array.from({ length: inputs }, (_, i) => (choice >> i) & 1), ...[...state].map(Number)];
      const valueOf = (literal: number) => values[literal >> 1] ^ (literal & 1);
      for (const [left, right] of gates) values.push(valueOf(left) & valueOf(right));
      if (valueOf(bad)) return true;
      states.add(next.map(valueOf).join(""));
    }
  }
  return false;
}

const violates = async (model: Model, request: FixedDepthRequest) => canBeBad(await exportTo("aiger", model, request));

it("has an output that is bad exactly for a broken lock", async () => {
  const model = parse(readFileSync("fixtures/peterson.dve"));
  const invariants = ["P_0.CS + P_1.CS < 2"];
  expect([await violates(model, { invariants }), await violates(model, { invariants, memory: "pso" })]).toEqual([
    false,
    true,
  ]);
});

const COUNTER = parse("byte x; process P { state s; init s; trans s -> s { effect x = (x + 1) % 3; }; } system async;");

it("turns liveness into safety", async () => {
  expect([await violates(COUNTER, { ltl: ["G F x == 2"] }), await violates(COUNTER, { ltl: ["F G x == 2"] })]).toEqual([
    false,
    true,
  ]);
});

it("sees the states that the formula's automaton cuts off", async () => {
  expect(await violates(COUNTER, { ltl: ["F x == 0"], invariants: ["x < 2"] })).toBe(true);
});
