import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { runBatch } from "../../src/pipeline/litmus/batch.js";
import { fencepost, scratchFolder } from "../support/command.js";
import { fixture, FIXTURES, FOLDER } from "./support.js";

const scratch = scratchFolder();

test("a bad file is named, the rest go on in order, and the exit code is 2", () => {
  const folder = join(scratch, "mixed");
  cpSync(FOLDER, join(folder, "b"), { recursive: true });
  writeFileSync(join(folder, "a.LITMUS"), "X86 bad\n{ }\nP0;\nHALT;\n");
  const { status, stdout, stderr } = fencepost(["litmus", folder, "--json"]);
  const lines = stdout.trim().split("\n");
  expect(lines.map((line) => JSON.parse(line).name)).toEqual([undefined, ...FIXTURES]);
  expect([status, stderr]).toEqual([2, expect.stringContaining("a.LITMUS:4:1: error: the instruction HALT")]);
});

test("repairs go to a folder, and never over an input", () => {
  const output = join(scratch, "repaired");
  expect(fencepost(["litmus", FOLDER, "--repair", "-o", output]).status).toBe(0);
  expect(readFileSync(join(output, "store-buffering.litmus"), "utf8")).toContain("MFENCE");
  const again = fencepost(["litmus", output, "--repair", "-o", output]);
  expect([again.status, again.stderr]).toEqual([2, expect.stringContaining("overwrites-input")]);
});

test("check takes a test on standard input, with its fences and its condition", () => {
  const text = fixture("store-buffering");
  const fenced = fencepost(["litmus", "-", "--repair"], { input: text }).stdout;
  expect([text, fenced].map((input) => fencepost(["check", "-", "--memory", "tso"], { input }).status)).toEqual([1, 0]);
});

test("check warns that it takes an x86 test without buffers, unless it was told to", () => {
  const warnings = (...flags: string[]) =>
    fencepost(["check", "-", ...flags], { input: fixture("store-buffering") }).stderr;
  expect([warnings(), warnings("--memory", "sc")]).toEqual([expect.stringContaining("[unbuffered-test]"), ""]);
});

const sources = (count: number) =>
  Array.from({ length: count }, (_, i) => ({ name: String(i), text: fixture(FIXTURES[i % FIXTURES.length]) }));

test("workers give the results of one thread, in the same order", async () => {
  const results = async (threads: number, pause: number) => {
    const all: unknown[] = [];
    await runBatch(sources(60), { threads }, (result, index) => {
      // A slow reader makes the job look long enough for workers.
      if (index < 6) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, pause);
      all.push(result);
    });
    return all;
  };
  expect(await results(2, 500)).toEqual(await results(1, 0));
});

test("an interrupted batch keeps the results so far", async () => {
  const controller = new AbortController();
  const files: string[] = [];
  const ending = await runBatch(sources(50), { signal: controller.signal, threads: 1 }, ({ file }) => {
    if (files.push(file) === 3) controller.abort();
  });
  expect([ending, files]).toEqual(["interrupted", ["0", "1", "2"]]);
});
