import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { COMMAND_NAMES } from "../../src/cli/catalogue.js";
import { commandHelp } from "../../src/cli/help.js";
import { ENGINES } from "../../src/engines/engines.js";
import { longFlag, optionsOf } from "../../src/pipeline/settings.js";
import { fencepost } from "../support/command.js";

const manual = readFileSync("docs/commands.md", "utf8");
const flagsIn = (text: string) => text.match(/--[\w-]+/g);

describe.each(COMMAND_NAMES)("%s", (name) => {
  const flags = [...optionsOf(name).values()].flatMap(({ flag }) => (flag ? longFlag(flag) : []));

  it("has a help that fits a screen, and ends with examples", () => {
    expect(commandHelp(name, false)).toMatch(/^(.{0,80}\n){1,23}$/);
    expect(commandHelp(name, true)).toMatch(/^(.{0,80}\n)+$/);
    expect(commandHelp(name, false)).toMatch(/\nExamples:\n( {2}fencepost .*\n)+$/);
  });

  it("has every option in --help-all, and in the manual", () => {
    expect(flagsIn(commandHelp(name, true))).toEqual(expect.arrayContaining(flags));
    expect(flags.filter((flag) => !flagsIn(manual)!.includes(flag))).toEqual([]);
  });
});

it("keeps the experts' options out of --help", () => {
  expect(fencepost(["check", "--help"]).stdout).toBe(commandHelp("check", false));
  expect(commandHelp("check", false)).not.toContain("--proviso");
});

it("has every engine in the manual", () => {
  const engines = manual.split("## Engines")[1];
  expect(Object.keys(ENGINES).filter((engine) => !engines.includes(`\`${engine}\``))).toEqual([]);
});
