import { expect, test } from "vitest";
import { exportTo, parse } from "../../src/index.js";
import { stateGraph } from "../support/state-graph.js";
import { runSpin } from "./pan.js";

// It needs a constant and each kind of temporary.
const model = parse(`const byte STEP[2] = {1, 2}; byte x, i, a[2]; channel {byte, byte} c[1];
  process P { state s; init s; trans s -> s { guard x < 6; sync c!{x % 2, x}; effect x = x + STEP[i]; }; }
  process Q { state s; init s; trans s -> s { sync c?{i, a[i]}; }; } system async;`);

test.each([
  { gcc: ["-DBFS"], pan: [] },
  { gcc: ["-DNCORE=2"], pan: [] },
  { gcc: ["-DBFS_PAR"], pan: ["-u2"] },
])("Spin has our number of states with $gcc", async (search) => {
  const { length } = stateGraph(model)!.states;
  expect(await runSpin(await exportTo("promela", model), search)).toEqual({ verdict: "holds", states: length });
});
