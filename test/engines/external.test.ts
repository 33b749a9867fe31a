// How the other programs are run and read, with stand-ins that misbehave. The real ones are in test/spin and test/peers.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { wordsOf } from "../../src/engines/external/programs.js";
import { readReport } from "../../src/engines/external/spin.js";
import { readIfThere } from "../../src/engines/host.js";
import { check, explore, parse, type Request } from "../../src/index.js";
import { CLI, fencepost, scratchFolder } from "../support/command.js";

const TEXT = "byte x; process P { state s; init s; trans s -> s { guard x < 2; effect x = x + 1; }; } system async;";
const model = parse(TEXT);
const scratch = scratchFolder();
let [bin, workDir] = ["", ""];

beforeEach(() => {
  bin = mkdtempSync(join(scratch, "bin"));
  mkdirSync((workDir = join(bin, "work")));
  vi.stubEnv("PATH", bin);
  vi.stubEnv("CC", undefined);
});

afterEach(() => {
  vi.unstubAllEnvs();
  expect(readdirSync(workDir)).toEqual([]);
});

function standIn(name: string, script: string) {
  writeFileSync(join(bin, name), `#!/bin/sh\nPATH=/bin:/usr/bin\n${script}\n`, { mode: 0o755 });
}

const say = (...lines: string[]) => `cat <<'END'\n${lines.join("\n")}\nEND`;
const FINISHED = ["Termination-Signal: 0", "Finished: Yes", "States-Visited: 3", "Transition-Count: 2"];
const trace = (...values: number[]) => ["===== Trace from initial =====", ...values.map((x) => `[x:${x}]\nP:[s]\n`)];
const ask = (request: Request) => check(model, { invariants: ["x < 2"], reduce: "none", workDir, ...request });

test("a trace is replayed and told in the user's terms", async () => {
  standIn("divine", say(...FINISHED, "Goal state FOUND", ...trace(0, 1, 2), "(ERR)"));
  const { verdict, violation, engine } = await ask({ engine: "divine" });
  expect([verdict, engine]).toEqual(["violated", "divine"]);
  expect(violation).toEqual((await check(model, { invariants: ["x < 2"], reduce: "none" })).violation);
});

test.each([
  ["says nothing", "true"],
  ["crashes after its verdict", `${say(...FINISHED, "Goal state NOT found")}\nkill -KILL $$`],
  ["has not finished", say("Termination-Signal: 11", "Finished: No", "Goal state NOT found")],
  ["gives no verdict", say(...FINISHED)],
  ["skips a step", say(...FINISHED, "Goal state FOUND", ...trace(0, 2))],
  ["stops short of the violation", say(...FINISHED, "Goal state FOUND", ...trace(0, 1))],
])("there is no verdict if DiVinE %s", async (_, script) => {
  standIn("divine", script);
  const codes: string[] = [];
  const result = await ask({ engine: "divine", onWarning: ({ code }) => codes.push(code) });
  expect([result.verdict, result.limit, codes]).toEqual(["inconclusive", "tool", ["tool-failed"]]);
});

const TOTAL = "pins2lts-dist: state space has 3 levels 3 states 2 transitions";
const CLEAN = "Invariant violations: 0";

test.each([
  ["a lost rank", "dist", `${say(TOTAL, CLEAN)}\nexit 1`, "tool"],
  ["ranks that each search alone", "dist", say(TOTAL, CLEAN, TOTAL, CLEAN), "tool"],
  ["a violation without a trace", "dist", say(TOTAL, "Invariant violations: 1"), "tool"],
  [
    "a full table",
    "mc",
    say("Error: tree roots table full! Change -s/--ratio.", "mc: Explored 2 states 1 transitions"),
    "memory",
  ],
] as const)("there is no verdict after %s", async (_, backend, script, limit) => {
  standIn("gcc", "true");
  standIn(`pins2lts-${backend}`, script);
  expect(await ask({ engine: "ltsmin", backend, maxMemory: 2 ** 26 })).toMatchObject({
    verdict: "inconclusive",
    limit,
  });
});

test("one of LTSmin's workers searches again where two wrote a trace", async () => {
  const calls = join(bin, "calls");
  standIn("gcc", "true");
  const clash = say("Error action 'error' found", "Writing trace to t", "Writing trace to t");
  standIn("pins2lts-mc", `echo "$*" >> "${calls}"\n${clash}\nexit 255`);
  expect(await ask({ engine: "ltsmin", threads: 2 })).toMatchObject({ verdict: "inconclusive", limit: "tool" });
  expect(readFileSync(calls, "utf8").match(/--procs=\d+/g)).toEqual(["--procs=2", "--procs=1"]);
});

test.each(["Warning: Search not completed", "error: max search depth too small"])(
  "pan proves nothing with %s",
  (line) => {
    const report =
      "Full statespace search for:\nState-vector 12 byte, depth reached 2, errors: 0\n 3 states, stored\n 3 transitions (= stored+matched)";
    expect(readReport(report, false)).toEqual({ errors: 0, states: 3, transitions: 2 });
    expect(() => readReport(`${line}\n${report}`, false)).toThrow(/not completed/);
    expect(() => readReport(report.replace("Full statespace", "Bit statespace"), false)).toThrow(/left states out/);
  },
);

test.each([
  ["spin", /'spin'.*apt install spin/s],
  ["ltsmin", /'pins2lts-mc'.*utwente-fmt\/ltsmin/s],
  ["divine", /'divine'.*utwente-fmt\/divine2/s],
] as const)("a missing %s is named", (engine, message) =>
  expect(explore(model, { engine, workDir })).rejects.toThrow(message),
);

test.each<[Request, RegExp]>([
  [{ engine: "ltsmin", launcher: "mpirun", ltl: ["G F x"], invariants: [] }, /cannot decide liveness/],
  [{ engine: "ltsmin", launcher: "mpirun", backend: "mc" }, /takes no launcher/],
  [{ engine: "spin", ctl: ["AG EF x"], invariants: [] }, /CTL/],
  [{ engine: "spin", launcher: "mpirun" }, /one machine/],
  [{ engine: "divine", reduce: ["stubborn"] }, /our own search/],
])("%j is refused", (request, reason) => expect(ask(request)).rejects.toThrow(reason));

test("no shell reads the launcher", async () => {
  expect(wordsOf(`srun  --job-name="a b" '$HOME' ; *`)).toEqual(["srun", "--job-name=a b", "$HOME", ";", "*"]);
  expect(() => wordsOf("srun 'a")).toThrow(/not closed/);
  for (const name of ["gcc", "pins2lts-dist"]) standIn(name, "true");
  standIn("srun", `test "$1" = '$HOME;' && ${say(TOTAL, CLEAN)}`);
  expect(await ask({ engine: "ltsmin", launcher: "srun $HOME;", invariants: [] })).toMatchObject({ verdict: "holds" });
});

/** A tool that never ends, and whose child does not listen. It returns a way to wait for the child's id. */
function hang() {
  const file = join(bin, "child");
  standIn("divine", `(trap '' TERM; exec sleep 600) &\necho $! > "${file}.new"; mv "${file}.new" "${file}"; wait`);
  return async () => {
    while (!existsSync(file)) await setTimeout(20);
    return Number(readFileSync(file, "utf8"));
  };
}

const expectGone = (id: number) => vi.waitFor(() => expect(readIfThere(`/proc/${id}/stat`)).toMatch(/^$|\) Z/), 30_000);

test("an abort ends all that the tool started", async () => {
  const [started, controller] = [hang(), new AbortController()];
  const result = ask({ engine: "divine", signal: controller.signal });
  const child = await started();
  controller.abort();
  expect(await result).toMatchObject({ verdict: "inconclusive", limit: "interrupted" });
  await expectGone(child);
});

test("so does the time limit", async () => {
  hang();
  expect(await ask({ engine: "divine", timeout: 0.3 })).toMatchObject({ verdict: "inconclusive", limit: "time" });
});

test.each([
  ["SIGINT", [3, null]],
  ["SIGTERM", [null, "SIGTERM"]],
] as const)("so does %s", async (signal, ending) => {
  const started = hang();
  writeFileSync(join(bin, "m.dve"), TEXT);
  const command = spawn(process.execPath, [CLI, "check", "m.dve", "--engine", "divine", "--work-dir", workDir], {
    cwd: bin,
  });
  const child = await started();
  command.kill(signal);
  expect(await once(command, "close")).toEqual(ending);
  await expectGone(child);
});

test("our own memory limit points to the way on", () => {
  const input =
    "int a, b; process P { state s; init s; trans s -> s { effect a = (a + 1) % 9999; }, s -> s { effect b = (b + a) % 9999; }; } system async;";
  const { stdout } = fencepost(
    ["check", "-", "--invariant", "a + b < 20000", "--max-memory", "1M", "--engine", "explicit", "--reduce", "none"],
    { input },
  );
  expect(stdout).toMatch(/memory limit[^]*\n--engine ltsmin --launcher/);
});
