import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { check, litmus, parse, repair, transform } from "../../src/index.js";
import { deadlineIn, phase } from "../../src/model/phase.js";
import { fencepost, interrupted, scratchFolder } from "../support/command.js";

const folder = scratchFolder();

/** It is read at once, and buffers of depth 255 for it would take minutes and gigabytes. */
const VAST = `byte a[30000]; process P { int i; state s; init s; trans
  s -> s { guard i < 3; effect a[i] = a[i] + 1, i = i + 1; }; } system async;`;
const DEEP = { memory: "pso", depth: 255, invariants: ["a[0] < 2"], timeout: 0.1 } as const;

function file(name: string, text: string) {
  writeFileSync(join(folder, name), text);
  return join(folder, name);
}

function forEver() {
  for (;;);
}

describe("a phase", () => {
  it("hands on what its work returns or throws", async () => {
    const [limits, failure] = [{ deadline: deadlineIn(1e9) }, new RangeError("mine")];
    expect(await phase("adding", limits, () => 1 + 1)).toBe(2);
    const failing = phase("failing", { deadline: deadlineIn(100) }, () => {
      throw failure;
    });
    await expect(failing).rejects.toBe(failure);
  });

  it("is named to a new caller, however quick it was for others", async () => {
    const heard: number[] = [];
    for (let i = 0; i < 20; i++) await phase("idling", { onPhase: () => heard.push(i) }, () => {});
    expect(heard).toHaveLength(20);
  });

  it("ends at the deadline, or after an abort, though its work never looks", async () => {
    await expect(phase("looping", { deadline: 0 }, forEver)).rejects.toMatchObject({ limit: "time" });
    const signal = AbortSignal.abort();
    await expect(phase("looping", { signal }, forEver)).rejects.toMatchObject({ limit: "interrupted" });
  });
});

describe("the library", () => {
  it("ends a pass at the timeout, and names the phase", async () => {
    const phases: string[] = [];
    const result = await check(parse(VAST), { ...DEEP, onPhase: (name) => phases.push(name) });
    expect(result).toMatchObject({ verdict: "inconclusive", limit: "time", properties: [{ depth: 255, states: 0 }] });
    expect(phases).toContain("reducing the model");
    expect(await repair(parse(VAST), DEEP)).toMatchObject({ verdict: "inconclusive", limit: "time" });
    expect(() => transform(parse(VAST), DEEP)).toThrow("limit: time");
  });

  it("ends the reading of a litmus test", async () => {
    const text = `X86 long\n{}\nP0;\n${"MOV [x],$1;\n".repeat(100_000)}exists (x=1)`;
    expect(await litmus(text, { timeout: 0.01 })).toMatchObject({ code: "limit-reached" });
  });
});

describe("the command line", () => {
  const deep = [file("vast.dve", VAST), "--memory", "pso", "--depth", "255"];
  const transitions = Array(150_000).fill("s -> s { guard 1 < 2; }").join(",\n");
  const long = file("long.dve", `process P { state s; init s; trans ${transitions}; } system async;`);

  it.each(["check", "repair", "explore"])("ends %s while it reads", (command) => {
    const { status, stdout } = fencepost([command, long, "--timeout", "0.01", "--json"]);
    expect({ status, ...JSON.parse(stdout) }).toMatchObject({ status: 3, limit: "time", states: 0 });
  });

  it("writes nothing when transform runs out of time", () => {
    const output = join(folder, "never.dve");
    const { status, stderr } = fencepost(["transform", ...deep, "--timeout", "0.1", "-o", output]);
    expect([status, existsSync(output)]).toEqual([3, false]);
    expect(stderr).toContain("the time limit was reached");
  });

  it("hears one Ctrl-C in a pass", async () => {
    const result = await interrupted(["check", ...deep, "--fair", "--reduce", "none"], 500);
    expect(result).toMatchObject({ status: 3, limit: "interrupted", states: 0 });
  });
});

it.each(["", "(* from a kernel *)\n"])("refuses a litmus test in C for its language, after %j", async (opening) => {
  const text = `${opening}C store\n{}\nP0(int *flag) { WRITE_ONCE(*flag, 2); }\nexists (flag=2)\n`;
  expect(await litmus(text)).toMatchObject({ code: "other-architecture" });
});
