import { describe, expect, test } from "vitest";
import { litmus } from "../../src/pipeline/litmus/answer.js";
import { answer, expectCheapestRepair } from "../litmus/support.js";
import { FULL } from "../support/corpus.js";
import { herdResults } from "./herd.js";

const { rows, sourceOf, hashOf, expectSame } = herdResults("litmus");

/** herd7 answers these, and we refuse them with this code. */
const REFUSED: Record<string, string> = {
  // `#` starts no comment. herd7 refuses it too.
  "herdtools7/doc/SB-labelled.litmus": "syntax",
};

/** The hardware's final states under every model, where herd7 has others or none. */
const HARDWARE: Record<string, string[]> = {
  // herd7's sign flag means "greater".
  "own/features/branch-jlt.x64.litmus": ["0:rax=0; 0:rbx=1; 0:rcx=1;"],
  "own/features/branch-js.x64.litmus": ["0:rax=0; 0:rbx=1; 0:rcx=1;"],
  // herd7 lacks these instructions, or this order of operands.
  "own/features/cmpxchg-gas-order.x64.litmus": ["0:rax=0; 1:rax=1; [x]=1;", "0:rax=2; 1:rax=0; [x]=2;"],
  "own/features/cmpxchg.x86.litmus": ["0:EAX=0; 1:EAX=1;", "0:EAX=2; 1:EAX=0;"],
  "own/features/or-lock.x64.litmus": ["[x]=3;"],
  "own/features/xadd.x64.litmus": ["[x]=2;"],
};

const ordinary = rows.filter(({ file }) => !(file in REFUSED || file in HARDWARE));

describe.each(["sc", "tso", "pso"] as const)("under %s", (memory) => {
  test("every test has herd7's final states, verdict and hash", async () => {
    expect(ordinary).toHaveLength(1978);
    await expectSame(ordinary, memory);
  });

  test.each(Object.entries(HARDWARE))("%s has the hardware's states", async (file, states) => {
    expect(await answer(sourceOf(file).text, { memory })).toMatchObject({ states, hash: hashOf(file) });
  });
});

test.each(Object.entries(REFUSED))("%s is refused as %s", async (file, code) => {
  expect(await litmus(sourceOf(file))).toMatchObject({ code });
});

describe.each([
  ["tso", "fence"],
  ["pso", "fence"],
  ["pso", "both"],
] as const)("repairs under %s using %s", (memory, using) => {
  const seen = ordinary.filter((row) => row[memory].ok === (row.kind === "Allowed"));

  test("are read back without their outcome, and brute force on a sample finds nothing cheaper", async () => {
    const sample = seen.filter((_, i) => FULL || i % 24 === 0);
    expect(sample.length).toBeGreaterThan(20);
    for (const [i, { file }] of sample.entries()) {
      await expectCheapestRepair(sourceOf(file).text, memory, using, i % 5 === 0);
    }
  });
});

test.each([
  ["SB", "tso", ["fence", "fence"]],
  ["MP", "tso", []],
  ["MP", "pso", ["sfence"]],
] as const)("%s under %s takes %j", async (name, memory, kinds) => {
  const { placement } = await answer(sourceOf(`herdtools7/catalogue-x86/${name}.litmus`).text, {
    memory,
    repair: true,
  });
  expect(placement!.map(({ kind }) => kind)).toEqual(kinds);
});
