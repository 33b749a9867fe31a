import { spawnSync } from "node:child_process";
import { Worker } from "node:worker_threads";
import { describe, expect, it, vi } from "vitest";
import { explore } from "../../../src/engines/explicit/explore.js";
import { parseExpression, parseModel } from "../../../src/syntax/parse.js";
import { search } from "../../support/search.js";

/** Independent counters, so the counts are known. Padding makes the states wide. */
function counters(processes: number, top: number, { padding = 0, property = "" } = {}) {
  const process = (_: unknown, i: number) => `process P${i} { byte x; int pad[${padding + 1}]; state s; init s;
    trans s -> s { guard x < ${top}; effect ${padding ? `pad[x % ${padding}] = 2000 * x - 15000,` : ""} x = x + 1; }; }`;
  const system = property ? `${property} system async property N;` : "system async;";
  return parseModel({
    name: "counters.dve",
    text: `${Array.from({ length: processes }, process).join("\n")} ${system}`,
  });
}

const SIZE = { states: 14 ** 5, transitions: 5 * 13 * 14 ** 4, deadlocks: 1 };
const NOTHING = { invariants: [], deadlock: false };

describe.each([1, 3])("on %i threads", (threads) => {
  it.each([0, 6])("counts every state once (padding: %i)", async (padding) => {
    expect(await explore(counters(5, 13, { padding }), { threads })).toMatchObject(SIZE);
  });

  it("finds a shortest trace, and the same count of states", async () => {
    const model = counters(5, 13);
    const invariant = parseExpression({ name: "", text: "P0->x + P1->x + P2->x + P3->x + P4->x < 61" }, model);
    const { counterexamples, states } = await search(model, { invariants: [invariant], deadlock: false }, { threads });
    expect(counterexamples[0].trace.steps).toHaveLength(61);
    expect(states).toBe(SIZE.states - 1 - 5 - 15 - 35);
  });

  it.each(["auto", "owcty"] as const)("decides liveness with %s", async (algorithm) => {
    const never = (guard: string) => `process N { state q; init q; accept q; trans q -> q { guard ${guard}; }; }`;
    const verdict = async (guard: string) =>
      (await search(counters(5, 13, { property: never(guard) }), NOTHING, { threads, algorithm })).verdict;
    expect(await verdict("P0->x + P1->x < 26")).toBe("holds");
    expect(await verdict("true")).toBe("violated");
  });
});

describe("limits", () => {
  const huge = counters(8, 15);

  it.each([
    ["states", { maxStates: 5000 }],
    ["memory", { maxMemory: 2 ** 21 }],
    ["time", { deadline: 0 }],
    ["interrupted", { signal: AbortSignal.abort() }],
  ])("%s gives the figures so far", async (limit, limits) => {
    const result = await search(huge, NOTHING, limits);
    expect(result).toMatchObject({ verdict: "inconclusive", limit });
    expect(result.states).toBeGreaterThan(0);
  });

  it("allows exactly as many states as the limit says", async () => {
    expect((await explore(counters(2, 9), { maxStates: 100 })).limit).toBeUndefined();
    expect((await explore(counters(2, 9), { maxStates: 99 })).limit).toBe("states");
  });

  it("reports progress, and can be stopped from there", async () => {
    const controller = new AbortController();
    const result = await explore(huge, {
      signal: controller.signal,
      onProgress: ({ states }) => states > 1e5 && controller.abort(),
    });
    expect(result.limit).toBe("interrupted");
  });

  it("ends cleanly when a worker dies, and works again afterwards", async () => {
    const post = vi.spyOn(Worker.prototype, "postMessage");
    const onProgress = ({ states }: { states: number }) => {
      if (states > 2e6) for (const worker of post.mock.contexts) void (worker as Worker).terminate();
    };
    const result = await explore(huge, { threads: 2, onProgress, maxStates: 5e7 });
    post.mockRestore();
    expect(result.limit).toBe("worker");
    expect(await explore(counters(5, 13), { threads: 2 })).toMatchObject(SIZE);
  });
});

it("leaves the process able to start another", async () => {
  const property = "process N { state q; init q; accept q; trans q -> q { guard P0->x < 7; }; }";
  await search(counters(5, 7, { padding: 6, property }), NOTHING, { algorithm: "owcty" });
  await search(counters(5, 7, { padding: 6, property }), NOTHING, { algorithm: "scc" });
  expect(spawnSync(process.execPath, ["--version"]).status).toBe(0);
});
