import { spawnSync } from "node:child_process";
import { cpSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { COMMAND_NAMES, COMMANDS } from "../../src/cli/catalogue.js";
import { CLI, scratchFolder } from "../support/command.js";

const cwd = scratchFolder();
cpSync("fixtures/lock.dve", join(cwd, "lock.dve"));
for (const to of ["", "tests"])
  cpSync("fixtures/litmus/store-buffering.litmus", join(cwd, to, "store-buffering.litmus"));

it.each(COMMAND_NAMES)("the examples in the help of %s work", (name) => {
  for (const example of COMMANDS[name].examples) {
    const { status, stderr } = spawnSync("sh", ["-c", `"$0" "$1" ${name} ${example}`, process.execPath, CLI], { cwd });
    expect(status, `${example}\n${stderr}`).toBeLessThan(2);
  }
});
