import { expect, test } from "vitest";
import { CORNERS, exported, randomCases, transformed } from "../export/cases.js";
import { hasAcceptingCycle } from "../support/accepting-cycle.js";
import { countGraph, reachesError, stateGraph } from "../support/state-graph.js";
import { runPeers } from "./tools.js";

test.each([...CORNERS, ...randomCases(Number(process.env.CASES ?? 12))])("$name", async (some) => {
  const graph = stateGraph(transformed({ ...some, separate: false }).model)!;
  const verdict = graph.interpreter.model.property && (hasAcceptingCycle(graph) ? "violated" : "holds");
  expect(verdict).toBe(some.verdict ?? verdict);
  // Beside a property process, DiVinE may keep an error state for each state of that process.
  const uncounted = some.separate || (verdict && reachesError(graph));
  const ours = { states: uncounted ? expect.any(Number) : countGraph(graph).states, verdict };

  const files = await exported(some);
  const { divine, ltsmin } = await runPeers(files);
  const shown = `${files.dve}${files.ltl ?? ""}`;
  if (!files.warnings.includes("divine-differs")) expect(divine, shown).toEqual(ours);
  // LTSmin has no error state, and another automaton may reach one that ours does not.
  const system = some.separate ? stateGraph(transformed(some).model, 100_000)! : graph;
  if (!files.warnings.includes("ltsmin-differs") && !reachesError(system)) expect(ltsmin, shown).toEqual(ours);
});
