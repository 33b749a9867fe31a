// Runs the examples in the manual, each page in a folder of its own.

import { spawnSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { describe, expect, it } from "vitest";
import { parse } from "../../src/index.js";
import { CLI, scratchFolder } from "../support/command.js";

const PAGES = [
  "README.md",
  ...readdirSync("docs")
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];
const root = scratchFolder();

function shell(command: string, cwd: string) {
  const script = `fencepost() { "$NODE" "$CLI" "$@"; }; ${command}`;
  return spawnSync("sh", ["-c", script], {
    cwd,
    encoding: "utf8",
    env: { ...process.env, NODE: process.execPath, CLI },
  });
}

/** `...` stands for any text, and on a line of its own for any lines. */
function pattern(expected: string) {
  const parts = expected.split(/^\.\.\.\n|\.\.\./m).map((part) => part.replace(/[.*+?^${}()|[\]\\]/g, "\\$&"));
  return new RegExp(`^${parts.join("[^]*")}$`);
}

const RUNNERS: Record<string, (code: string, cwd: string) => void> = {
  console(code, cwd) {
    for (const [, command, output] of code.matchAll(/^\$ (.*)\n((?:(?!\$ ).*\n)*)/gm)) {
      const { stdout, status } = shell(command, cwd);
      expect(status, command).toBeLessThan(2);
      expect(stdout, command).toMatch(pattern(output));
    }
  },
  /** Our own commands on the fixtures must succeed. Other tools may be absent, so a line ends where it calls one. */
  sh(code, cwd) {
    for (const [command] of code.matchAll(/fencepost .*?fixtures\/.*?(?= \| |$)/gm)) {
      expect(shell(command, cwd).status, command).toBeLessThan(2);
    }
  },
  js(code, cwd) {
    writeFileSync(join(cwd, "example.mjs"), code);
    const { stdout, stderr } = spawnSync(process.execPath, ["example.mjs"], { cwd, encoding: "utf8" });
    expect(stderr).toBe("");
    for (const [, printed] of code.matchAll(/console\.log.*\/\/ (.*)/g)) expect(stdout.split("\n")).toContain(printed);
  },
  dve: (code) => expect(parse(code).processes).not.toEqual([]),
  mdve: (code) => expect(parse(code, { name: "example.mdve" }).processes).not.toEqual([]),
};

describe.each(PAGES)("%s", (page) => {
  const text = readFileSync(page, "utf8");
  const blocks = [...text.matchAll(/^```(\w*)\n([^]*?)^```/gm)].filter(([, language]) => language in RUNNERS);
  const cwd = join(root, page);
  mkdirSync(join(cwd, "node_modules"), { recursive: true });
  symlinkSync(resolve("."), join(cwd, "node_modules/fencepost"));
  cpSync("fixtures", join(cwd, "fixtures"), { recursive: true });

  for (const [i, [, language, code]] of blocks.entries())
    it(`example ${i + 1} (${language})`, () => RUNNERS[language](code, cwd));

  it("links to files that exist", () => {
    const targets = [...text.matchAll(/\]\((?!https?:)([^)#]+)/g)].map(([, target]) => join(dirname(page), target));
    expect(targets.filter((target) => !existsSync(target))).toEqual([]);
  });
});
