import fc from "fast-check";
import { expect, it } from "vitest";
import type { Obligation } from "../../src/analysis/obligation.js";
import { parse } from "../../src/index.js";
import { verify } from "../../src/pipeline/check.js";
import { errorObligation, obligationsOf } from "../../src/pipeline/obligations.js";
import type { SettingsAtDepth } from "../../src/pipeline/settings.js";
import { randomModelWithConditions } from "../support/random-model.js";
import { runs } from "../support/seed.js";

const counter = (last: number) =>
  errorObligation(
    parse(`int x; process P { state s; init s; trans s -> s { guard x < ${last}; effect x = x + 1; }; } system async;`),
  );

/** The answer of a check, if no code was compiled for it. */
async function decideIfTiny(obligation: Obligation, settings: SettingsAtDepth) {
  const phases: string[] = [];
  const found = await verify(obligation, { ...settings, onPhase: (name) => phases.push(name) });
  return phases.includes("attaching the property") ? undefined : found;
}

it("the interpreter answers as compiled code does, with and without reductions", async () => {
  const verdicts = new Set<string>();
  const agrees = fc.asyncProperty(
    fc.boolean().chain((errors) => randomModelWithConditions({ errors, assertions: errors, sharing: 0.8 }, 1)),
    fc.constantFrom("sc", "tso", "pso"),
    fc.boolean(),
    fc.boolean(),
    async ({ model, conditions }, memory, deadlock, claims) => {
      const [obligation] = obligationsOf(model, { invariants: claims ? conditions : [], deadlock });
      const settings = { memory, depth: 2, threads: 1 };
      const tiny = await decideIfTiny(obligation, { ...settings, reduce: "auto" });
      fc.pre(tiny !== undefined);
      verdicts.add(tiny.verdict);
      const compiled = { ...settings, engine: "explicit" } as const;
      const plain = await verify(obligation, { ...compiled, reduce: memory === "pso" ? ["private"] : "none" });
      const reduced = await verify(obligation, { ...compiled, reduce: "auto" });
      expect([plain.verdict, reduced.verdict]).toEqual([tiny.verdict, tiny.verdict]);
      expect(tiny.states).toBe(plain.states);
      if (tiny.verdict === "holds") expect(plain).toMatchObject({ transitions: tiny.transitions, boundMet: false });
      else expect(tiny.findings[0].states).toHaveLength(plain.findings[0].states.length);
    },
  );
  await fc.assert(agrees, runs(40));
  expect(verdicts).toEqual(new Set(["holds", "violated"]));
});

it("leaves a larger search to compiled code", async () => {
  expect(await decideIfTiny(counter(50), { reduce: "auto" })).toMatchObject({ verdict: "holds", states: 51 });
  expect(await decideIfTiny(counter(5000), { reduce: "auto" })).toBeUndefined();
});

it("leaves a full buffer to the reductions", async () => {
  const writer = parse("byte x; process P { state s; init s; trans s -> s { effect x = 1 - x; }; } system async;");
  expect(await decideIfTiny(errorObligation(writer), { reduce: "auto", memory: "tso", depth: 1 })).toBeUndefined();
});

it.each([
  { engine: "explicit" },
  { reduce: ["static"] },
  { reduce: "none" },
  { algorithm: "nested" },
  { proviso: "stack" },
  { maxStates: 10 },
] as const)("keeps the way that %o names", async (way) => {
  expect(await decideIfTiny(counter(5), { reduce: "auto", ...way })).toBeUndefined();
});
