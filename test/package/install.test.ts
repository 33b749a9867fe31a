// Installs the packed project in a folder outside the checkout, and uses it as a user would.

import { execFileSync, spawnSync } from "node:child_process";
import { copyFileSync, readdirSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { beforeAll, expect, it } from "vitest";
import { scratchFolder } from "../support/command.js";

const folder = scratchFolder();
const run = (command: string, ...args: string[]) => execFileSync(command, args, { cwd: folder, encoding: "utf8" });
const fencepost = (...args: string[]) => run(join(folder, "node_modules/.bin/fencepost"), ...args);
const write = (name: string, text: string) => writeFileSync(join(folder, name), text);
const MUTEX = "P_0.CS + P_1.CS < 2";

beforeAll(() => {
  execFileSync("npm", ["pack", "--silent", "--pack-destination", folder]);
  const [tarball] = readdirSync(folder);
  write("package.json", '{ "type": "module", "private": true }');
  run("npm", "install", "--silent", "--prefer-offline", `./${tarball}`);
  copyFileSync("fixtures/peterson.dve", join(folder, "lock.dve"));
});

it("repairs a lock, and writes its report and its graph", () => {
  const result = JSON.parse(fencepost("repair", "lock.dve", "--invariant", MUTEX, "--json", "--report", "lock.html"));
  expect(result).toMatchObject({ verdict: "repaired", minimum: true });
  fencepost("explore", "lock.dve", "--graph", "lock.svg");
  expect(readdirSync(folder)).toEqual(expect.arrayContaining(["lock.html", "lock.svg"]));
});

it("finds its SAT solver", () => {
  const args = ["check", "lock.dve", "--memory", "pso", "--invariant", MUTEX, "--engine", "bounded", "--json"];
  const { stdout } = spawnSync(join(folder, "node_modules/.bin/fencepost"), args, { cwd: folder, encoding: "utf8" });
  expect(JSON.parse(stdout)).toMatchObject({ verdict: "violated", engine: "bounded" });
  write(
    "bounded.js",
    `import { check, parse } from "fencepost";
     const model = parse("process P { state s; init s; } system async;");
     console.log((await check(model, { deadlock: true, engine: "bounded" })).verdict);`,
  );
  expect(run(process.execPath, "bounded.js")).toBe("violated\n");
});

it("ships the grammar for editors", () => {
  expect(run(process.execPath, "-p", 'require("fencepost/dve.tmLanguage.json").scopeName')).toBe("source.dve\n");
});

it("starts from its cache of compiled code", () => {
  write(
    "cache.cjs",
    `const vm = require("node:vm");
    vm.Script = class extends vm.Script { runInThisContext() { console.log(this.cachedDataRejected); process.exit(); } };`,
  );
  expect(run(process.execPath, "-r", "./cache.cjs", "node_modules/.bin/fencepost")).toBe("false\n");
});

it("starts workers that take part", () => {
  const counter = (name: string) =>
    `process ${name} { byte x; state s; init s; trans s -> s { effect x = (x + 1) % 150; }; }`;
  write("counters.dve", `${["P", "Q", "R"].map(counter).join(" ")} system async;`);
  write(
    "watch.cjs",
    `process.on("worker", (worker) => {
       worker.on("online", () => console.error("online")).on("error", (failure) => console.error(failure));
     });`,
  );
  const args = [
    "-r",
    "./watch.cjs",
    "node_modules/.bin/fencepost",
    "explore",
    "counters.dve",
    "--engine",
    "explicit",
    "--threads",
    "2",
    "--json",
  ];
  const { stdout, stderr } = spawnSync(process.execPath, args, { cwd: folder, encoding: "utf8" });
  expect([JSON.parse(stdout).states, stderr]).toEqual([150 ** 3, "online\n"]);
});

it("offers a typed library and a Prettier plugin", () => {
  write(
    "use.ts",
    `import { check, type CheckResult, parse } from "fencepost";
     import plugin from "fencepost/prettier";
     import { format } from "prettier";
     const text = await format("process P{state s;init s;}system async;", { parser: "dve", plugins: [plugin] });
     const { verdict }: CheckResult = await check(parse(text), { deadlock: true });
     // @ts-expect-error The options are typed.
     const refused = await check(parse(text), { memory: "arm" }).catch(() => "refused");
     console.log(verdict, refused);`,
  );
  run(resolve("node_modules/.bin/tsc"), "--strict", "--module", "nodenext", "--target", "es2023", "use.ts");
  expect(run(process.execPath, "use.js")).toBe("violated refused\n");
});
