import { readFileSync } from "node:fs";
import { expect } from "vitest";
import type { LitmusMemory } from "../../src/results/litmus.js";
import { parseLitmus } from "../../src/litmus/parse.js";
import { rewrite } from "../../src/litmus/rewrite.js";
import { textAt } from "../../src/model/source.js";
import { answer, hasOutcome } from "./support.js";

export const weakFixture = (name: string) => readFileSync(`fixtures/litmus-weak/${name}.litmus`, "utf8");

const BARRIERS = {
  AArch64: { "DMB LD": 3, "DMB ST": 3, "DMB SY": 5 },
  RISCV: { "fence r,r": 2, "fence w,w": 2, "fence r,rw": 3, "fence rw,w": 3, "fence.tso": 4, "fence rw,rw": 6 },
};
const STRONGER = [
  ["LDR", "LDAPR", 1],
  ["LDR", "LDAR", 2],
  ["LDAPR", "LDAR", 2],
  ["STR", "STLR", 2],
] as const;

/**
 * Reads the repaired test back. If it cost no more than `bruteUpTo`, tries on the text itself every cheaper set of barriers
 * before any instructions, and of stronger accesses. Says whether it did.
 */
export async function expectCheapestBarriers(text: string, memory: LitmusMemory, bruteUpTo: number) {
  const { repair } = await answer(text, { memory, repair: true });
  if (repair!.verdict === "unrepairable") {
    expect(hasOutcome(await answer(text, { memory: "sc" })), text).toBe(true);
    return false;
  }
  expect(repair!.minimum).toBe(true);
  expect(hasOutcome(await answer(repair!.text!, { memory })), repair!.text).toBe(false);
  if (repair!.cost! > bruteUpTo) return false;

  const test = parseLitmus({ name: "t.litmus", text });
  const barriers = Object.entries(BARRIERS[test.architecture as keyof typeof BARRIERS]);
  const options = test.threads.flatMap((code, thread) =>
    code.map((instruction) => {
      const written = textAt(instruction.position);
      const forms = STRONGER.filter(([from]) => new RegExp(`^${from} \\w+, ?\\[\\w+\\]$`).test(written));
      const accesses = [
        { instead: undefined, cost: 0 },
        ...forms.map(([from, to, cost]) => ({ instead: written.replace(from, to), cost })),
      ];
      const fences = [{ before: [], price: 0 }, ...barriers.map(([barrier, price]) => ({ before: [barrier], price }))];
      return accesses
        .flatMap(({ instead, cost }) =>
          fences.map(({ before, price }) => ({ thread, instruction, instead, before, cost: cost + price })),
        )
        .slice(1);
    }),
  );
  const cheaper = async (from: number, edits: (typeof options)[number], budget: number): Promise<void> => {
    if (budget < 0) return;
    const candidate = rewrite(test, edits);
    expect(hasOutcome(await answer(candidate, { memory })), candidate).toBe(true);
    for (let i = from; i < options.length; i++) {
      for (const edit of options[i]) await cheaper(i + 1, [...edits, edit], budget - edit.cost);
    }
  };
  await cheaper(0, [], repair!.cost! - 1);
  return true;
}
