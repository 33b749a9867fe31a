import fc from "fast-check";
import { expect, test } from "vitest";
import { explore } from "../../src/engines/explicit/explore.js";
import { observe } from "../../src/litmus/outcomes.js";
import { parseLitmus } from "../../src/litmus/parse.js";
import { translate, withInvariant } from "../../src/litmus/x86/translate.js";
import type { State } from "../../src/model/slots.js";
import { check } from "../../src/pipeline/check.js";
import { insertBuffers } from "../../transforms/store-buffers/insert.js";
import { runs } from "../support/seed.js";
import { finalValues, type Op, printProgram, programs, spinning } from "./machine.js";
import { answer, asCondition, expectCheapestRepair, valuesIn } from "./support.js";

test.each(["sc", "tso", "pso"] as const)("under %s, both searches find what a direct machine does", async (memory) => {
  const property = fc.asyncProperty(fc.oneof(programs, programs, spinning), fc.boolean(), async (program, att) => {
    const text = printProgram(program, att);
    const { states, exact, depth = 1 } = await answer(text, { memory });
    expect(valuesIn(states), text).toEqual(finalValues(program, memory));
    expect(exact).toBe(true);

    const translation = translate(parseLitmus({ name: "t", text }));
    const { model } = insertBuffers(translation.model, { memory, depth, placement: translation.placement });
    const finals: State[] = [];
    await explore(model, { threads: 1, onDeadlock: (state) => finals.push(state) });
    expect(observe(translation, model, finals).states).toEqual(states);
  });
  await fc.assert(property, runs(60));
});

/** Stores and loads on both sides of the random code make it likely that buffers matter. */
const racy = fc.tuple(programs, fc.boolean()).map(([[first, second = []], loads]): Op[][] => [
  [
    { name: "mov", to: "x", from: 1 },
    ...first.slice(0, 2),
    loads ? { name: "mov", to: "b", from: "y" } : { name: "mov", to: "y", from: 2 },
  ],
  [{ name: "mov", to: "y", from: 1 }, ...second.slice(0, 2), { name: "mov", to: "b", from: "x" }],
]);

test("an outcome that only buffers allow is found by check, and repaired at the least cost", async () => {
  const choices = [fc.constantFrom("tso", "pso"), fc.constantFrom("fence", "both"), fc.boolean(), fc.nat()] as const;
  const property = fc.asyncProperty(racy, ...choices, async (program, memory, using, att, pick) => {
    const [weak, strong] = [memory, "sc" as const].map((memory) => answer(printProgram(program, att), { memory }));
    const [{ states, depth }, { states: sequential }] = [await weak, await strong];
    const relaxed = states.filter((line) => !sequential.includes(line));
    fc.pre(relaxed.length > 0);
    const text = printProgram(program, att, asCondition(relaxed[pick % relaxed.length]));
    const { model, placement, invariant } = withInvariant(translate(parseLitmus({ name: "t", text })));
    const verdictUnder = async (memory: "sc" | "tso" | "pso") =>
      (await check(model, { invariants: [invariant] }, { memory, depth, placement, threads: 1 })).verdict;
    expect([await verdictUnder("sc"), await verdictUnder(memory)]).toEqual(["holds", "violated"]);
    await expectCheapestRepair(text, memory, using);
  });
  await fc.assert(property, runs(15));
});
