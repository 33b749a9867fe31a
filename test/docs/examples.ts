// Runs the examples of the manual. docs/internals/architecture.md says how to write one.

import { spawnSync } from "node:child_process";
import { cpSync, mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { beforeAll, describe, expect, it } from "vitest";
import { parse } from "../../src/index.js";
import { CLI, scratchFolder } from "../support/command.js";
import { type Block, PAGES } from "./pages.js";

/** An example belongs to the first suite whose tools it calls. */
const TOOLS = {
  package: /^npm /m,
  peers: /\b(divine|ltsmin|dve2lts|pins2lts|mpirun)\b/,
  spin: /\bspin -|--engine spin\b/,
  hardware: /\b(berkeley-abc|cadical)\b/,
};
type Suite = keyof typeof TOOLS | "unit";

export function suiteOf({ language, code }: Block): Suite {
  const commands = language === "console" ? code.replace(/^(?!\$ ).*|^\$ /gm, "") : language === "sh" ? code : "";
  return (Object.keys(TOOLS) as (keyof typeof TOOLS)[]).find((suite) => TOOLS[suite].test(commands)) ?? "unit";
}

/** The output has both streams, as a terminal would. */
export function shell(commands: string, cwd: string) {
  const script = `exec 2>&1; fencepost() { "$NODE" "$CLI" "$@"; }; ${commands}`;
  const env = { ...process.env, NODE: process.execPath, CLI };
  return spawnSync("sh", ["-ec", script], { cwd, env, encoding: "utf8" });
}

/** `...` stands for any text, and on a line of its own for any lines. */
function pattern(expected: string) {
  const parts = expected.split(/^\.\.\.\n|\.\.\./m).map((part) => part.replace(/[.*+?^${}()|[\]\\]/g, "\\$&"));
  return new RegExp(`^${parts.join("[^]*")}$`);
}

/** Saves a block under the name in its first line, if there is one. */
function save(code: string, cwd: string) {
  const name = /^(?:\/\/|#) ([\w-]+\.\w+)\n/.exec(code)?.[1];
  if (name) writeFileSync(join(cwd, name), code);
  return name;
}

type Runner = (code: string, cwd: string, page: readonly Block[]) => void;

const model =
  (name: string): Runner =>
  (code, cwd) =>
    expect(parse(code, { name: save(code, cwd) ?? name }).processes).not.toEqual([]);

const input: Runner = (code, cwd, page) => {
  const name = save(code, cwd);
  expect(
    page.some((block) => block.language === "console" && block.code.includes(` ${name}`)),
    "a command reads the file",
  ).toBe(true);
};

const RUNNERS: Record<string, Runner> = {
  console(code, cwd) {
    expect(code).toMatch(/^\$ /);
    for (const [, command, output] of code.matchAll(/^\$ (.*)\n((?:(?!\$ ).*\n)*)/gm)) {
      const { stdout, status } = shell(command, cwd);
      expect(stdout, command).toMatch(pattern(output));
      expect(status, command).toBe(/^violated/m.test(stdout) ? 1 : /^inconclusive/m.test(stdout) ? 3 : 0);
    }
  },
  sh(code, cwd) {
    const { stdout, status } = shell(code, cwd);
    expect(status, stdout).toBe(0);
  },
  js(code, cwd) {
    writeFileSync(join(cwd, "example.mjs"), code);
    const { stdout, stderr } = spawnSync(process.execPath, ["example.mjs"], { cwd, encoding: "utf8" });
    expect(stderr).toBe("");
    for (const [, printed] of code.matchAll(/console\.log.*\/\/ (.*)/g)) expect(stdout.split("\n")).toContain(printed);
  },
  dve: model("example.dve"),
  mdve: model("example.mdve"),
  ltl: input,
  placement: input,
  text: (code) => expect(code, "a drawing has no commands").not.toContain("fencepost"),
};

/** Each page has a folder of its own, in which its examples run in order. */
export function testExamples(suite: Suite) {
  const root = scratchFolder();
  for (const { path, blocks } of PAGES) {
    const own = blocks.filter((block) => suiteOf(block) === suite);
    if (own.length === 0) continue;
    describe(path, () => {
      const cwd = join(root, path);
      beforeAll(() => {
        mkdirSync(join(cwd, "node_modules"), { recursive: true });
        symlinkSync(resolve("."), join(cwd, "node_modules/fencepost"));
        cpSync("fixtures", join(cwd, "fixtures"), { recursive: true });
      });
      it.each(own)("the example at line $line", ({ language, code }) => {
        expect(Object.keys(RUNNERS)).toContain(language);
        RUNNERS[language](code, cwd, blocks);
      });
    });
  }
}
