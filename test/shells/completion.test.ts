// The completion scripts, in the real shells.

import { execFileSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { expect, it } from "vitest";
import { fencepost, scratchFolder } from "../support/command.js";

const cwd = scratchFolder();
for (const folder of ["suite", "functions"]) mkdirSync(join(cwd, folder));
for (const name of [
  "lock.dve",
  "lock.txt",
  "my model.mdve",
  "suite/sb.litmus",
  "suite/sb.dve",
  "sun",
  "given.placement",
])
  writeFileSync(join(cwd, name), "");
for (const shell of ["bash", "zsh", "fish"]) writeFileSync(join(cwd, shell), fencepost(["completion", shell]).stdout);
writeFileSync(join(cwd, "functions/_fencepost"), fencepost(["completion", "zsh"]).stdout);

/** What is typed after `fencepost`, and what its last word becomes. */
const CASES = [
  ["rep", "repair"],
  ["--vers", "--version"],
  ["check lo", "lock.dve"],
  ["check my", "my model.mdve"],
  ["litmus suite/s", "suite/sb.litmus"],
  ["check lock.dve --inv", "--invariant"],
  ["check lock.dve --dead", "--deadlock"],
  ["check --deadlock lo", "lock.dve"],
  ["check --memory t", "tso"],
  ["check --memory=t", "--memory=tso"],
  ["check --memory aa", "aarch64"],
  ["repair --memory aa", "aa"],
  ["transform --depth u", "unbounded"],
  ["check --engine sy", "symbolic"],
  ["check --depth a", "auto"],
  ["check --reduce dead,sl", "dead,slice"],
  ["repair --using fence,s", "fence,sfence"],
  ["check --placement gi", "given.placement"],
  ["transform -o gi", "given.placement"],
  ["check --work-dir su", "suite"],
  ["check --invariant lo", "lo"],
  ["check --ltl x --ltl y --fa", "--fair"],
  ["explore --wea", "--wea"],
  ["completion f", "fish"],
];

const lines = CASES.map(([typed]) => `fencepost ${typed}`);
const lastWord = (line: string) => line.split(" ").at(-1)!;
const expected = CASES.map(([typed, word]) => `fencepost ${typed.slice(0, -lastWord(typed).length)}${word}`);
const env = { ...process.env, HOME: cwd, XDG_CONFIG_HOME: cwd, XDG_DATA_HOME: cwd, TERM: "vt100" };
const run = (command: string, ...args: string[]) =>
  execFileSync(command, args, { cwd, env, encoding: "utf8", timeout: 20_000 });

/** Shells differ in what they add after a word. */
const bare = (line: string) => line.replace(/[ ,/=]+$/, "");

const COMPINIT = "bindkey -e; autoload compinit; compinit -u -D";

it.each([
  ["bash --norc", 'eval "$(<bash)"'],
  ["zsh -f", `${COMPINIT}; eval "$(<zsh)"`],
  ["zsh -f", `fpath+=("$PWD/functions"); ${COMPINIT}`],
])("%s completes after %s", (shell, setup) => {
  const typed = run("zsh", "-f", resolve("test/shells/press-tab.zsh"), shell, setup, ...lines);
  expect(typed.trimEnd().split("\n").map(bare)).toEqual(expected);
});

it("fish completes", () => {
  const completed = lines.map((line) => {
    const offers = run("fish", "--no-config", "-c", "source fish; complete -C $argv[1]", line).match(/^[^\t\n]+/gm);
    const word = lastWord(line);
    // Fish also lists loose matches, and uses them only if nothing else fits.
    const fitting = offers?.filter((offer) => offer.startsWith(word)) ?? [];
    return bare(line.slice(0, -word.length) + (fitting.join("|") || word));
  });
  expect(completed).toEqual(expected);
});
