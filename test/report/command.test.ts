import { copyFileSync, existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { fencepost, scratchFolder } from "../support/command.js";

const folder = scratchFolder();
const PETERSON = ["fixtures/peterson.dve", "--invariant", "P_0.CS + P_1.CS < 2"];
const LITMUS = "fixtures/litmus/store-buffering.litmus";

it.each([
  ["check", ...PETERSON, "--memory", "pso"],
  ["litmus", LITMUS, "--repair", "--json"],
  ["litmus", LITMUS, "--compare"],
])("prints the same with a report as without: %s %s %s", (...args) => {
  const path = join(folder, "same.html");
  const { status, stdout, stderr } = fencepost(args);
  expect(fencepost([...args, "--report", path])).toMatchObject({ status, stdout, stderr });
  expect(readFileSync(path, "utf8")).toContain(`"command":"${args[0]}"`);
});

it("explains a repair in the report alone", () => {
  const path = join(folder, "repair.html");
  expect(fencepost(["repair", ...PETERSON, "--report", path]).stdout).not.toContain("Without");
  expect(readFileSync(path, "utf8")).toContain("Without atomic flag P_0:1");
});

it("refuses an output before it does any work", () => {
  const [input, twice] = [join(folder, "input.dve"), join(folder, "twice")];
  copyFileSync(PETERSON[0], input);
  for (const [cause, ...args] of [
    ["overwrites-input", "check", input, "--report", input],
    ["overwrites-input", "explore", input, "--graph", input],
    ["output-twice", "repair", input, "--report", twice, "-o", twice],
    ["cannot-write", "litmus", LITMUS, "--report", join(folder, "missing", "r.html")],
    ["cannot go to standard output", "check", input, "--report", "-"],
    ["name it .dot or .svg", "explore", input, "--graph", `${twice}.png`],
    ["graph-too-large", "explore", "fixtures/bakery.dve", "--memory", "pso", "--graph", twice],
  ]) {
    expect(fencepost(args)).toMatchObject({ status: 2, stdout: "", stderr: expect.stringContaining(cause) });
  }
  expect(readFileSync(input)).toEqual(readFileSync(PETERSON[0]));
  expect(existsSync(twice)).toBe(false);
});

it("chooses the format of a graph by its extension", () => {
  const path = join(folder, "graph.SVG");
  expect(fencepost(["explore", PETERSON[0], "--graph", path]).stdout).toContain("states: 20");
  expect(readFileSync(path, "utf8").match(/class="node"/g)).toHaveLength(21);
  expect(fencepost(["explore", PETERSON[0], "--graph", "-"]).stdout).toMatch(/^digraph states \{[^]*\}\n$/);
});
