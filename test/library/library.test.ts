import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import {
  build,
  check,
  explore,
  exportTo,
  InputError,
  litmus,
  type Model,
  parse,
  print,
  repair,
  transform,
  traverse,
} from "../../src/index.js";

const peterson = parse(readFileSync("fixtures/peterson.dve"), { name: "peterson.dve" });
const invariants = ["P_0.CS + P_1.CS < 2"];

describe("the library", () => {
  it("finds a bug, repairs it, and accepts its own placement", async () => {
    expect((await check(peterson, { invariants })).verdict).toBe("holds");
    expect((await check(peterson, { invariants, memory: "tso" })).violation?.kind).toBe("invariant");
    const rounds: number[] = [];
    const { placement, minimum } = await repair(peterson, {
      invariants,
      memory: "tso",
      using: "fence",
      onRound: ({ round }) => rounds.push(round),
    });
    expect([placement.length, minimum, rounds[0]]).toEqual([2, true, 1]);
    expect((await check(peterson, { invariants, memory: "tso", placement })).verdict).toBe("holds");
  });

  it("prints a transformed model that has the same states", async () => {
    const printed = print(transform(peterson, { memory: "pso" }));
    expect(await explore(parse(printed))).toEqual(await explore(peterson, { memory: "pso" }));
    expect(await exportTo("promela", peterson, { invariants })).toContain("assert");
  });

  it("expands parameters", async () => {
    const text =
      "default(N, 1) byte x; process P { state s; init s; trans s -> s { guard x < N; effect x = x + 1; }; } system async;";
    expect((await explore(parse(text, { defines: { N: 6 } }))).states).toBe(7);
  });

  it("runs a litmus test", async () => {
    const text = readFileSync("fixtures/litmus/store-buffering.litmus");
    expect(await litmus(text)).toMatchObject({ verdict: "Sometimes" });
    expect(await litmus(text, { memory: "sc" })).toMatchObject({ verdict: "Never" });
  });

  it("stops when it is aborted", async () => {
    const result = await check(peterson, { invariants, signal: AbortSignal.abort() });
    expect(result).toMatchObject({ verdict: "inconclusive", limit: "interrupted" });
  });

  it("tells apart processes that were built from the same transitions", async () => {
    const model = parse(`process Watcher { state a, b; init a; trans a -> b { guard First.b; }; }
      process First { state a, b; init a; trans a -> b {}; } system async;`);
    const twins = { ...model, processes: [...model.processes, { ...model.processes[1], name: "Second" }] };
    expect(await explore(twins, { engine: "explicit" })).toMatchObject({ states: 6, transitions: 7, deadlocks: 1 });
    expect((await check(twins, { invariants: ["not Watcher.b"], reduce: [] })).verdict).toBe("violated");
  });

  it("runs a user's pass before its own", async () => {
    const unguarded = (model: Model) =>
      traverse.mapProcesses(model, (process) =>
        traverse.mapTransitions(process, (step) => [step, { ...step, guard: build.TRUE }]),
      );
    expect((await check(peterson, { invariants, passes: [unguarded] })).verdict).toBe("violated");
  });

  it.each([
    ["unknown-option", { invariant: invariants }],
    ["bad-option", { invariants: invariants[0] }],
    ["bad-option", { memory: "TSO" }],
    ["bad-option", { reduce: ["statik"] }],
  ])("refuses an option that it would misread: %s", async (code, request) => {
    await expect(check(peterson, request as never)).rejects.toMatchObject({ diagnostics: [{ code }] });
  });

  it("throws typed errors for bad text, a bad placement and a bad pass", async () => {
    expect(() => parse("process")).toThrow(InputError);
    await expect(check(peterson, { placement: [{ kind: "fence", process: "P_0", transition: 99 }] })).rejects.toThrow(
      InputError,
      litmus,
    );
    await expect(check(peterson, { passes: [(model) => ({ ...model, variables: [] })] })).rejects.toThrow(InputError);
  });
});

it.each([
  [{ seed: 3 }, "--seed"],
  [{ algorithm: "nested", ltl: ["G turn < 2"] }, "--algorithm"],
  [{ depth: 2 }, "--depth"],
  [{ algorithm: "nested", ltl: ["G F P_0.CS"], reduce: ["stubborn"], underApproximate: "A", seed: 3 }, undefined],
] as const)("warns of an option without effect in %j", async (request, flag) => {
  const idle: string[] = [];
  await check(peterson, { ...request, onWarning: ({ message }) => idle.push(message.split(" ")[0]) });
  expect(idle).toEqual(flag ? [flag] : []);
});
