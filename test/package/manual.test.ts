// Runs the README's commands in a fresh clone of the last commit.

import { execFileSync } from "node:child_process";
import { beforeAll, expect, it } from "vitest";
import { shell, suiteOf } from "../docs/examples.js";
import { PAGES } from "../docs/pages.js";
import { scratchFolder } from "../support/command.js";

const clone = scratchFolder();
const commands = PAGES.flatMap(({ blocks }) => blocks)
  .filter((block) => suiteOf(block) === "package")
  .flatMap(({ code }) => code.trim().split("\n"));

beforeAll(() => void execFileSync("git", ["clone", "--quiet", ".", clone]));

it.each(commands)("%s", (command) => {
  const { stdout, status } = shell(command, clone);
  expect(status, stdout).toBe(0);
});
