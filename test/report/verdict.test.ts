import fc from "fast-check";
import { expect, it } from "vitest";
import { checkText } from "../../src/report/check-text.js";
import { repairText } from "../../src/report/repair-text.js";
import type { PropertyResult } from "../../src/results/check.js";
import type { RepairResult } from "../../src/results/repair.js";
import { unstartedCheck, unstartedRepair } from "../../src/results/unstarted.js";
import { LIMIT_TEXT } from "../../src/results/wording.js";

const maybe = <T>(arbitrary: fc.Arbitrary<T>) => fc.option(arbitrary, { nil: undefined });
const name = fc.array(fc.stringMatching(/^[\w.<(]{1,20}$/), { minLength: 1, maxLength: 30, size: "max" });
const shared = {
  exact: fc.boolean(),
  depth: fc.integer({ min: 1, max: 255 }),
  states: fc.nat(),
  flushWithin: maybe(fc.nat(1e6)),
  limit: maybe(fc.constantFrom(...(Object.keys(LIMIT_TEXT) as (keyof typeof LIMIT_TEXT)[]))),
  fairness: maybe(name.map((words) => words.join(" "))),
};

function expectFit(text: string) {
  expect(text.split("\n").filter(({ length }) => length > 80)).toEqual([]);
}

it("a verdict fits in 80 columns, names its limits, and loses no word of the property", () => {
  const property = fc.record({
    ...shared,
    name: name.map((words) => words.join("\n ")),
    verdict: fc.constantFrom("holds", "violated", "inconclusive"),
    wholeUnits: fc.boolean(),
    transitions: fc.nat(),
  });
  const fits = fc.property(property, (one: PropertyResult) => {
    const text = checkText({ ...unstartedCheck("time", { memory: "tso" }), properties: [one] });
    const [first] = text.split("\n");
    expectFit(text);
    expect(first.startsWith(`${one.verdict} under tso`)).toBe(true);
    expect(first.includes(`up to depth ${one.depth} only`)).toBe(one.verdict === "holds" && !one.exact);
    expect(first.includes("in whole time units")).toBe(one.wholeUnits);
    expect(text.replace(/\s+/g, " ")).toContain(one.name.replace(/\s+/g, " "));
  });
  fc.assert(fits);
});

it("a repair's verdict fits, and is not cut in the middle of a claim", () => {
  const item = fc.record({
    item: fc.record({ kind: fc.constantFrom("fence", "sfence"), process: fc.constant("P"), transition: fc.nat(999) }),
    from: fc.constant("a"),
    to: fc.constant("b"),
    given: fc.boolean(),
  });
  const found = fc.record({
    ...shared,
    verdict: fc.constantFrom("repaired", "inconclusive"),
    items: fc.array(item, { minLength: 1 }),
    cost: fc.integer({ min: 1, max: 99 }),
    minimum: fc.boolean(),
  });
  const fits = fc.property(found, (one: Partial<RepairResult>) => {
    const text = repairText({ ...unstartedRepair("time", {}), ...one }, { name: "m", text: "" });
    const [first] = text.split("\n");
    expectFit(text);
    expect(first).toMatch(/(items?|a proved minimum|perhaps not the minimum)$/);
    expect(first.includes(`up to depth ${one.depth} only`)).toBe(!one.exact);
    expect(text.replace(/\s+/g, " ").includes("a proved minimum")).toBe(one.minimum);
  });
  fc.assert(fits);
});
