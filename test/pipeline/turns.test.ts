import { setTimeout } from "node:timers/promises";
import { expect, it } from "vitest";
import type { Limits } from "../../src/engines/budget.js";
import { error, InputError } from "../../src/model/diagnostic.js";
import { type Limit, limitOf } from "../../src/model/phase.js";
import { ALONE, takeTurns } from "../../src/pipeline/turns.js";

interface Script {
  readonly share?: number;
  readonly engine: string;
  readonly states: number;
  /** How often it heeds its limits before it ends. */
  readonly checks: number;
  readonly limit?: Limit;
  readonly bytes?: number;
  readonly refuses?: boolean;
}

/** Each check comes after more than a turn's time. Returns the result, and what became of each entrant. */
async function race(scripts: Script[], limits: Limits = {}) {
  const fates: Record<string, string> = {};
  const result = await takeTurns(
    scripts,
    limits,
    async ({ engine, states, checks, limit, bytes = 0, refuses }, turn) => {
      if (refuses) throw new InputError(error("unfit-engine", "no"));
      try {
        for (let i = 0; i < checks; i++)
          await turn!(await setTimeout(110, { states, transitions: 0, depth: 0, bytes }));
        fates[engine] = "ended";
        return { engine, states, transitions: 0, limit };
      } catch (thrown) {
        fates[engine] = "dismissed";
        return { engine, states, transitions: 0, limit: limitOf(thrown) };
      }
    },
  );
  return { winner: result.engine, limit: result.limit, ...fates };
}

const large = { engine: "first", states: ALONE + 1, checks: 3 };
const quick = { engine: "second", states: 1, checks: 0 };

it.concurrent("leaves a small search to the first engine", async () => {
  expect(await race([{ ...large, states: ALONE }, quick])).toEqual({ winner: "first", first: "ended" });
});

it.concurrent("takes the first answer, and unwinds the others", async () => {
  expect(await race([large, quick])).toEqual({ winner: "second", first: "dismissed", second: "ended" });
});

it.concurrent("goes on when an engine that joined refuses or meets a limit", async () => {
  const rivals = [
    { ...quick, refuses: true },
    { ...quick, limit: "states" as const },
  ];
  expect(await race([large, ...rivals])).toMatchObject({ winner: "first", limit: undefined });
});

it.concurrent("ends at the user's limits, but not when the first engine has filled the machine", async () => {
  const full = { ...large, checks: 0, limit: "memory" as const };
  expect(await race([full, quick])).toMatchObject({ winner: "second" });
  expect(await race([full, quick], { maxMemory: 10 })).toMatchObject({ winner: "first", limit: "memory" });
  expect(await race([{ ...full, limit: "states" }, quick])).toMatchObject({ winner: "first", limit: "states" });
});

it.concurrent("holds the memory of all engines against the limit", async () => {
  const greedy = { ...quick, checks: 100, bytes: 6 };
  const result = await race([{ ...large, bytes: 6 }, greedy], { maxMemory: 10 });
  expect(result).toMatchObject({ winner: "first", second: "dismissed" });
});
