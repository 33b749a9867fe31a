import { readdirSync, readFileSync } from "node:fs";
import { expect } from "vitest";
import { parseLitmus } from "../../src/litmus/parse.js";
import { rewrite } from "../../src/litmus/rewrite.js";
import { editFor } from "../../src/litmus/x86/remedies.js";
import { translate } from "../../src/litmus/x86/translate.js";
import { litmus } from "../../src/pipeline/litmus/answer.js";
import type { LitmusSettings } from "../../src/pipeline/litmus/search.js";
import type { Answer, TestResult } from "../../src/results/litmus.js";

export const FOLDER = "fixtures/litmus";
export const FIXTURES = readdirSync(FOLDER).map((name) => name.replace(".litmus", ""));
export const fixture = (name: string) => readFileSync(`${FOLDER}/${name}.litmus`, "utf8");

export async function answer(text: string, options: LitmusSettings = {}) {
  const result = await litmus({ name: "t.litmus", text }, { threads: 1, ...options });
  if ("error" in result || result.verdict === "inconclusive") throw new Error(`${text}\n${JSON.stringify(result)}`);
  return result as TestResult & Answer;
}

export const hasOutcome = ({ kind, ok }: TestResult & Answer) => ok === (kind === "Allowed");

export const valuesIn = (lines: readonly string[]) => new Set(lines.map((line) => line.match(/(?<==)-?\d+/g)!.join()));
export const asCondition = (line: string) => `exists (${line.slice(0, -1).replaceAll("; ", " /\\ ")})`;

const COSTS = { mfence: 3, sfence: 2, lock: 3 };

/** Reads the repaired test back, and tries every cheaper way to put in the remedies, on the text itself. */
export async function expectCheapestRepair(text: string, memory: "tso" | "pso", using: "fence" | "both", brute = true) {
  const { repair } = await answer(text, { memory, using, repair: true });
  if (repair!.verdict === "unrepairable") return expect(hasOutcome(await answer(text, { memory: "sc" }))).toBe(true);
  expect(hasOutcome(await answer(repair!.text!, { memory })), repair!.text).toBe(false);
  if (!brute || !repair!.minimum) return;

  const translation = translate(parseLitmus({ name: "t.litmus", text }));
  const options = translation.sites.map((site) => {
    const lockable = using === "both" && site.lock.length > 0 && !site.instruction.locked;
    const remedies = ["mfence", ...(memory === "pso" ? ["sfence"] : []), ...(lockable ? ["lock"] : [])];
    return remedies.flatMap((remedy) => editFor(translation.test, site, remedy as keyof typeof COSTS) ?? []);
  });
  const cheaper = async (from: number, edits: (typeof options)[number], budget: number): Promise<void> => {
    if (budget < 0) return;
    const candidate = rewrite(translation.test, edits);
    expect(hasOutcome(await answer(candidate, { memory })), candidate).toBe(true);
    for (let i = from; i < options.length; i++) {
      for (const edit of options[i]) await cheaper(i + 1, [...edits, edit], budget - COSTS[edit.remedy]);
    }
  };
  await cheaper(0, [], repair!.cost! - 1);
}
