import { expect, test } from "vitest";
import { exportTo, parse } from "../../src/index.js";
import { hasAcceptingCycle } from "../support/accepting-cycle.js";
import { countGraph, stateGraph } from "../support/state-graph.js";
import { type Case, CORNERS, exported, randomCases, transformed } from "./cases.js";
import { brokenRules } from "./rules.js";

/** The printed model is read without wrapping, as DiVinE's interpreter reads it. */
async function expectPortable(some: Case) {
  const { dve, ltl, warnings } = await exported(some);
  expect(brokenRules(dve, ltl), dve).toEqual([]);
  if (warnings.includes("divine-differs")) return warnings;
  const printed = stateGraph(parse(dve))!;
  expect(countGraph(printed), dve).toEqual(countGraph(stateGraph(transformed(some).model)!));
  if (some.verdict && !ltl) expect(hasAcceptingCycle(printed) ? "violated" : "holds").toBe(some.verdict);
  return warnings;
}

test.each(CORNERS)("DiVinE's rules are kept for $name", async (some) => {
  expect(await expectPortable(some)).toEqual(some.warnings ?? []);
});

test("DiVinE's rules are kept for random models", async () => {
  for (const some of randomCases(6)) await expectPortable(some);
});

test("the rules notice what breaks them", () => {
  const dve = `const byte t[1] = {1}; byte new, q1; int n = -1; channel {byte} c[1];
    process A { const byte K = 1; byte a[1]; state s; init s; trans s -> s { sync c!new; effect new = 0; }; }
    process B { state s; init s; trans s -> s { guard A->a[0] ^ t[n] imply 1 << n or 1 and n % q1; }; }
    process N { state s; init s; trans s -> s { guard A->K and n; }; } system async property N;`;
  expect(brokenRules(dve, "")).toHaveLength(15);
});

async function warningsOf(target: "dve" | "promela", text: string) {
  const messages: string[] = [];
  await exportTo(target, parse(`${text} system async;`), { onWarning: ({ message }) => messages.push(message) });
  return messages;
}

test("a ^ that is too deep to write otherwise stays, with a warning", async () => {
  const deep = `${"((".repeat(16)}n${" ^ n) + 1)".repeat(16)}`;
  expect(await warningsOf("dve", `int n; process P { state s; init s; trans s -> s { guard ${deep}; }; }`)).toEqual([
    expect.stringContaining("may abort on '^'"),
  ]);
});

test.each([
  [8000, []],
  [8200, [expect.stringContaining("16402 bytes")]],
])("a state with %i ints for DiVinE", async (size, expected) => {
  expect(await warningsOf("dve", `int a[${size}]; process P { state s; init s; }`)).toEqual(expected);
});

test.each([
  [255, []],
  [256, ["Spin refuses more than 255 buffered channels"]],
])("%i buffered channels for Spin", async (count, expected) => {
  const channels = Array.from({ length: count }, (_, i) => `c${i}[1]`);
  expect(await warningsOf("promela", `channel {byte} ${channels}; process P { state s; init s; }`)).toEqual(expected);
});

test("Promela hides nothing, since only Spin's depth-first search on one core allows that", async () => {
  const model = parse(
    "const byte K = 1; byte x; process P { state s; init s; trans s -> s { effect x = x + K; }; } system async;",
  );
  expect(await exportTo("promela", model)).not.toContain("hidden");
});
