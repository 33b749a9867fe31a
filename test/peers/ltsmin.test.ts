import { execFileSync, spawnSync } from "node:child_process";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { readIfThere } from "../../src/engines/host.js";
import { check, explore, exportTo, parse, type Request } from "../../src/index.js";
import type { Model } from "../../src/model/model.js";
import { fixture, MUTEX, randomCases } from "../support/agreement.js";
import { fencepost, scratchFolder } from "../support/command.js";
import { mpirun } from "./launcher.js";

const [cwd, workDir] = [scratchFolder(), scratchFolder()];

/** Two counters, so `size` squared states. */
const grid = (size: number) =>
  parse(`int a, b; process A { state s; init s; trans s -> s { guard a < ${size - 1}; effect a = a + 1; }; }
    process B { state s; init s; trans s -> s { guard b < ${size - 1}; effect b = b + 1; }; } system async;`);

/** The ranks that work in our folder. */
const ranks = () =>
  readdirSync("/proc")
    .filter((id) => {
      const [program, ...args] = readIfThere(`/proc/${id}/cmdline`).split("\0");
      return program.endsWith("pins2lts-dist") && args.some((arg) => arg.startsWith(workDir));
    })
    .map(Number);

test.each([2, 4])("%i ranks count over ten million states", async (count) => {
  const cube = parse(
    `${[0, 1, 2, 3].map((i) => `process P${i} { byte n; state s; init s; trans s -> s { guard n < 56; effect n = n + 1; }; }`).join(" ")} system async;`,
  );
  const found = await explore(cube, { engine: "ltsmin", launcher: mpirun(count), workDir });
  expect(found).toMatchObject({ states: 57 ** 4, transitions: 4 * 56 * 57 ** 3, deadlocks: 1, complete: true });
});

test.each([
  ["a rank is ended", "tool"],
  ["the search is aborted", "interrupted"],
])("there is no verdict if %s in mid-search, and nothing is left", async (_, limit) => {
  const controller = new AbortController();
  let struck = false;
  const onProgress: Request["onProgress"] = ({ states }) => {
    if (states < 1000 || struck) return;
    struck = true;
    expect(ranks()).toHaveLength(2);
    if (limit === "tool") process.kill(ranks()[1], "SIGKILL");
    else controller.abort();
  };
  const request = { launcher: mpirun(2), workDir, onProgress, signal: controller.signal };
  const found = await check(grid(30_000), { engine: "ltsmin", invariants: ["a + b >= 0"], ...request });
  expect(found).toMatchObject({ verdict: "inconclusive", limit });
  await expect.poll(ranks).toEqual([]);
  expect(readdirSync(workDir)).toEqual([]);
});

test("a full table is no proof, and one that may grow gives the count", async () => {
  const request = { engine: "ltsmin", threads: 1, invariants: ["a + b >= 0"] } as const;
  expect(await check(grid(2100), { ...request, maxMemory: 2 ** 25 })).toMatchObject({
    verdict: "inconclusive",
    limit: "memory",
  });
  expect(await check(grid(2100), { ...request, maxMemory: 2 ** 29 })).toMatchObject({
    verdict: "holds",
    states: 2100 ** 2,
  });
});

test("a repair on two ranks goes from the model to a placement and a report", () => {
  const [placement, report] = ["placement", "report.html"].map((name) => join(cwd, name));
  const question = ["fixtures/peterson.dve", "--memory", "pso", "--invariant", MUTEX.invariants[0]];
  const engine = ["--engine", "ltsmin", "--launcher", mpirun(2), "--work-dir", workDir];
  const theirs = fencepost(["repair", ...question, ...engine, "--json", "-o", placement, "--report", report]);
  const { cost } = JSON.parse(fencepost(["repair", ...question, "--json"]).stdout);
  expect(JSON.parse(theirs.stdout)).toMatchObject({ verdict: "repaired", minimum: true, cost, engine: "ltsmin" });
  expect(fencepost(["check", ...question, "--placement", placement]).status).toBe(0);
  expect(readFileSync(report, "utf8")).toContain("P_0");
});

/** Exports the model, and returns what runs a tool on the plug-in as a user would. */
async function plugIn(model: Model, request: Request & { depth?: number }) {
  writeFileSync(join(cwd, "model.c"), await exportTo("pins", model, request));
  execFileSync("gcc", ["-Wall", "-Werror", "-shared", "-fPIC", "-o", "model.so", "model.c"], { cwd });
  return (tool: string, ...flags: string[]) => {
    const small = tool === "mc" ? ["--procs=1", "--size=20"] : [];
    return spawnSync(`pins2lts-${tool}`, [...small, ...flags, "./model.so"], { cwd, encoding: "utf8" }).stderr;
  };
}

test.each(["seq", "mc"])("pins2lts-%s reads the labels of an export", async (tool) => {
  const broken = await plugIn(fixture("peterson"), { memory: "tso", depth: 1, ...MUTEX });
  for (const label of ["safe", "exact"]) expect(broken(tool, `--invariant=${label}`)).toMatch(/Invariant violation/);
  const sound = await plugIn(fixture("peterson"), MUTEX);
  expect(sound(tool, "--invariant=safe && exact")).toMatch(/ 20 states/);
});

test("LTSmin's own partial order reduction shrinks a protocol", async () => {
  const model = fixture("reduction/leader.4");
  const states = Number(/Explored (\d+)/.exec((await plugIn(model, {}))("mc", "--por=heur"))![1]);
  expect(states).toBeLessThan((await explore(model)).states / 4);
});

test.each(randomCases(Number(process.env.CASES ?? 12)).filter(({ model }) => !model.property))(
  "and keeps the deadlocks of the random model $seed",
  async ({ model }) => {
    const { deadlocks, error } = await explore(model);
    const report = (await plugIn(model, {}))("mc", "--por", "--deadlock", "--no-exit");
    // A step that fails stays where it is, so a reduction may put off the others for ever.
    if (!error) expect(report).toContain(`Deadlocks: ${deadlocks}\n`);
    else expect(report).toMatch(/Explored/);
  },
);
