#!/usr/bin/env node
// The executable. It starts the bundled command line from V8's own cache, which halves the time of a small run.

import { existsSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Script } from "node:vm";

/** The bundle's file, in ASCII. The build names it after its contents, because V8 checks little more than the length. */
declare const BUNDLE: string;

/** Loading a cache costs by its size, so a command does not share one with those that run other code. */
const [, , command] = process.argv;
const purpose = command === "litmus" || command === "repair" ? command : "check";

const filename = join(__dirname, BUNDLE);
const cache = `${filename}.${purpose}.${process.version}-${process.platform}-${process.arch}.cache`;
const cachedData = existsSync(cache) ? readFileSync(cache) : undefined;
const script = new Script(readFileSync(filename, "latin1"), { filename, cachedData });

// The build sets this for some typical runs, and each adds the functions that it compiles to the cache.
if (process.env.FENCEPOST_BUILD_CACHE) {
  process.on("exit", () => {
    writeFileSync(`${cache}.${process.pid}`, script.createCachedData());
    renameSync(`${cache}.${process.pid}`, cache);
  });
}

/** These parts of Node take milliseconds to load, and few runs use them. */
const SELDOM_USED = /^node:(child_process|module|tty|v8|worker_threads)$/;

function requireLazily(name: string): unknown {
  const load = (): object => module.require(name);
  return SELDOM_USED.test(name) ? new Proxy({}, { get: (_, key) => Reflect.get(load(), key) }) : load();
}

const start = script.runInThisContext() as (require: (name: string) => unknown, filename: string) => void;
start(requireLazily, filename);
