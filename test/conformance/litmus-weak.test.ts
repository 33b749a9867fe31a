import { describe, expect, test } from "vitest";
import { answer, hasOutcome } from "../litmus/support.js";
import { expectCheapestBarriers } from "../litmus/weak-support.js";
import { FULL } from "../support/corpus.js";
import { herdResults } from "./herd.js";

describe.each([
  ["aarch64", "aarch64", 1116],
  ["rvwmo", "riscv", 1435],
  ["ztso", "riscv", 1435],
] as const)("under %s", (memory, folder, count) => {
  const { rows, sourceOf, expectSame } = herdResults("litmus-weak", folder);
  const textOf = (file: string) => sourceOf(file).text;
  const having = (seen: boolean) => rows.filter((row) => (row[memory].ok === (row.kind === "Allowed")) === seen);
  const sampled = (some: typeof rows, every: number) => some.filter((_, i) => FULL || i % every === 0);

  test("every test has herd7's final states, verdict and hash, and is cut short where herd7's is", async () => {
    expect(rows).toHaveLength(count);
    await expectSame(rows, memory);
  });

  test("repairs are read back without their outcome, and brute force on a sample finds nothing cheaper", async () => {
    let forced = 0;
    for (const [i, { file }] of sampled(having(true), 10).entries()) {
      forced += Number(await expectCheapestBarriers(textOf(file), memory, i % 3 === 0 ? 6 : 0));
    }
    expect(forced).toBeGreaterThan(2);
  });

  test("weakened tests are read back without their outcome, and cost no more", async () => {
    for (const { file } of sampled(having(false), 25)) {
      const { repair } = await answer(textOf(file), { memory, weaken: true, using: "both" });
      expect(repair!.cost, file).toBeLessThanOrEqual(repair!.ownCost!);
      expect(hasOutcome(await answer(repair!.text!, { memory })), file).toBe(false);
    }
  });
});
