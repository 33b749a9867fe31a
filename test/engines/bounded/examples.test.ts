import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it, vi } from "vitest";
import { check, explore, parse, type Request } from "../../../src/index.js";
import { CLI, scratchFolder } from "../../support/command.js";
import { HARD, HARD_TEXT } from "./hard-model.js";

const folder = scratchFolder();
const peterson = parse(readFileSync("fixtures/peterson.dve"));
const BOUNDED = { engine: "bounded" } as const;
const MUTEX = { ...BOUNDED, invariants: ["P_0.CS + P_1.CS < 2"] };

function producers(m: number) {
  return parse(readFileSync("fixtures/producer-consumer.mdve"), { defines: { M: m } });
}

it("never says that a property holds", async () => {
  expect(await check(peterson, { ...MUTEX, bound: 3 })).toMatchObject({
    verdict: "inconclusive",
    exact: false,
    engine: "bounded",
    limit: "bound",
    frames: 3,
  });
});

it.each<[Request, number]>([
  [{ schedule: "interleaving" }, 17],
  [{ schedule: "serial" }, 6],
  [{ schedule: "twophase" }, 3],
  [{ schedule: "twophase", safeSteps: 2 }, 5],
])("needs as many frames as the schedule says, with %j", async (options, frames) => {
  const request = { ...BOUNDED, ...options, invariants: ["pieces == 0"] };
  const found = await check(producers(2), { ...request, bound: frames });
  expect([found.frames, found.violation?.prefix.length]).toEqual([frames, 17]);
  expect(await check(producers(2), { ...request, bound: frames - 1 })).toMatchObject({ limit: "bound" });
});

it("drops the steps that a violation does not need", async () => {
  const model = parse(`
    byte x, noise;
    process Noise { state a, b; init a; trans a -> b { effect noise = (noise + 1) % 4; }, b -> a {}; }
    process P { state s; init s; trans s -> s { guard x < 5; effect x = x + 1; }; }
    system async;`);
  const request = { ...BOUNDED, schedule: "twophase", reduce: "none" } as const;
  const { violation } = await check(model, { ...request, invariants: ["x < 5"] });
  expect(violation!.prefix).toMatchObject(Array(5).fill({ process: "P" }));
});

it("finds no lasso that keeps a store buffered for ever", async () => {
  const model = parse(`
    byte x;
    process P { state a, b; init a; trans a -> b { effect x = 1; }, b -> b {}; }
    system async;`);
  const verdictOf = async (ltl: string) =>
    (await check(model, { ...BOUNDED, memory: "tso", ltl: [ltl], bound: 6 })).verdict;
  expect([await verdictOf("F x == 1"), await verdictOf("G F x == 0")]).toEqual(["inconclusive", "violated"]);
});

it("refuses what it cannot do", async () => {
  await expect(explore(peterson, BOUNDED)).rejects.toThrow("counts no states");
  await expect(check(peterson, { ...MUTEX, reduce: ["stubborn"] })).rejects.toThrow("--schedule twophase");
  const next = { ...BOUNDED, ltl: ["G (P_0.CS -> X P_0.idle)"], schedule: "twophase" } as const;
  await expect(check(peterson, next)).rejects.toThrow("could change the verdict");
});

describe("an outside solver", () => {
  const withPath = (request: Request) => {
    vi.stubEnv("PATH", folder);
    return check(peterson, { ...MUTEX, memory: "pso", ...request }).finally(vi.unstubAllEnvs);
  };

  it("is named when it is missing", () => expect(withPath({ solver: "cadical" })).rejects.toThrow("not on the path"));

  it("gives no verdict when it fails", async () => {
    writeFileSync(join(folder, "kissat"), "#!/bin/sh\necho 'out of luck' >&2; exit 1", { mode: 0o755 });
    await expect(withPath({ solver: "kissat" })).rejects.toThrow("the solver kissat failed: out of luck");
  });
});

describe("in the middle of a question", () => {
  it("stops at the time limit, and can then search again", async () => {
    expect(await check(HARD, { ...BOUNDED, timeout: 0.4 })).toMatchObject({ verdict: "inconclusive", limit: "time" });
    expect((await check(peterson, { ...MUTEX, memory: "pso" })).verdict).toBe("violated");
  });

  it("stops at Ctrl-C", async () => {
    writeFileSync(join(folder, "hard.dve"), HARD_TEXT);
    writeFileSync(
      join(folder, "tell.cjs"),
      `process.on("worker", (w) => w.on("online", () => console.error("solving")));`,
    );
    const args = ["-r", "./tell.cjs", CLI, "check", "hard.dve", "--engine", "bounded", "--timeout", "60"];
    const child = spawn(process.execPath, args, { cwd: folder });
    let output = "";
    child.stdout.on("data", (text) => (output += text));
    child.stderr.once("data", () => setTimeout(() => child.kill("SIGINT"), 200));
    expect(await once(child, "close")).toEqual([3, null]);
    expect(output).toMatch(/the search was interrupted\n.*no violation in 0 frames/);
  });
});
