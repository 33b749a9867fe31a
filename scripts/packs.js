// Puts the modules of the command line into packs, so that a typical run reads few files and little that it does not use.
import { Buffer, isAscii } from "node:buffer";
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { readdirSync, rmSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";

const PETERSON = ["fixtures/peterson.dve", "--invariant", "P_0.CS + P_1.CS < 2"];

/** For each purpose, lists of runs. A list gets a cached pack, of the modules that it uses and those before it do not. */
const TYPICAL_RUNS = {
  check: [
    [["check", ...PETERSON]],
    [
      ["check", ...PETERSON, "--memory", "pso"],
      ["check", ...PETERSON, "--memory", "tso"],
    ],
    [
      ["check", "fixtures/lock.dve", "--memory", "tso"],
      ["check", ...PETERSON, "--memory", "pso", "--engine", "explicit"],
      ["explore", "fixtures/peterson.dve", "--json"],
    ],
    [["check", ...PETERSON, "--engine", "symbolic"]],
  ],
  repair: [[["repair", "fixtures/lock.dve"]]],
  litmus: [[["litmus", "fixtures/litmus/store-buffering.litmus"]]],
};

/** Node's `performance` takes milliseconds to load, and we use only its clock. */
const CLOCK = "const performance = { now: () => 1000 * process.uptime() };";

/** `writeLauncher` builds src/cli/launch.ts for a program, under a name. */
export async function writeProgram({ whole, apart }, writeLauncher) {
  const usedBy = await tracing(apart, writeLauncher);
  const byFolder = new Map();
  apart.forEach(({ file }, index) => byFolder.set(dirname(file), [...(byFolder.get(dirname(file)) ?? []), index]));
  const texts = [packOf(whole, [0])];
  const layouts = { debug: "\0" };
  const addPack = (indices, layout) => {
    for (const index of indices) layout[index] = texts.length;
    texts.push(packOf(apart, indices));
  };
  const homes = [];
  for (const indices of byFolder.values()) addPack(indices, homes);
  for (const [purpose, lists] of Object.entries(TYPICAL_RUNS)) {
    const layout = [...homes];
    for (const runs of lists) {
      const lacking = [...new Set(runs.flatMap(usedBy))].filter((index) => layout[index] === homes[index]);
      addPack(lacking, layout);
    }
    layouts[purpose] = String.fromCharCode(...layout);
  }
  const written = writePacks(texts);
  await writeLauncher({ ...written, layouts }, "cli");
  for (const file of readdirSync("dist"))
    if (/^(program-|tracer)/.test(file) && !file.startsWith(`${written.name}.`))
      rmSync(`dist/${file}`, { recursive: true });
  for (const args of Object.values(TYPICAL_RUNS).flat(2)) run("cli", args, { FENCEPOST_BUILD_CACHE: "1" });
}

/** Returns a function that makes a run, and gives the indices of the modules that it loads. */
async function tracing(modules, writeLauncher) {
  const traced = modules.map(({ code }, index) => ({
    code: `(provide) => { require("node:fs").writeSync(3, "${index} "); (${code})(provide); }`,
  }));
  const written = writePacks([packOf(traced, [...modules.keys()])]);
  const layouts = Object.fromEntries(Object.keys(TYPICAL_RUNS).map((name) => [name, "\0".repeat(modules.length)]));
  await writeLauncher({ ...written, layouts }, "tracer");
  return (args) => run("tracer", args).output[3].trim().split(" ").map(Number);
}

function packOf(modules, indices) {
  const members = indices.map((index) => `${index}:${modules[index].code}`);
  const text = `(function (require, link, launcherPath) { "use strict"; ${CLOCK} return {\n${members.join(",\n")}}; })`;
  if (!isAscii(Buffer.from(text))) throw new Error("The command line's code must be ASCII.");
  return text;
}

function writePacks(texts) {
  const name = `program-${createHash("sha256").update(texts.join("")).digest("hex").slice(0, 8)}`;
  writeFileSync(`dist/${name}.packs`, texts.join(""));
  const borders = [0];
  for (const { length } of texts) borders.push(borders.at(-1) + length);
  return { name, borders };
}

function run(launcher, args, variables) {
  const env = { ...process.env, FENCEPOST_DEBUG: undefined, NODE_EXTRA_CA_CERTS: undefined, ...variables };
  const options = { env, encoding: "utf8", stdio: Array(4).fill("pipe") };
  const ended = spawnSync(process.execPath, [`dist/${launcher}.cjs`, ...args], options);
  if (ended.status !== 0 && !(ended.status === 1 && ended.stderr === ""))
    throw new Error(`fencepost ${args.join(" ")} failed:\n${ended.stderr}`);
  return ended;
}
