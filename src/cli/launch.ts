#!/usr/bin/env node
// The executable. It starts the bundled command line from V8's own cache, which halves the time of a small run.

import { closeSync, openSync, readSync, renameSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Script } from "node:vm";

/** The bundle's files, in ASCII. The build names them after their contents, because V8 checks little more than the length. */
declare const BUNDLES: { readonly small: string; readonly readable: string };

/** Loading a cache costs by its size, so a command does not share one with those that run other code. */
const [, , command] = process.argv;
const purpose = command === "litmus" || command === "repair" ? command : "check";

const filename = join(__dirname, process.env.FENCEPOST_DEBUG ? BUNDLES.readable : BUNDLES.small);
const cache = `${filename}.${purpose}.${process.version}-${process.platform}-${process.arch}.cache`;

/** Fresh pages of memory cost more than the reading, so both files pass through the same ones. */
const sizeOf = (path: string): number => statSync(path, { throwIfNoEntry: false })?.size ?? 0;
const cacheSize = sizeOf(cache);
const room = Buffer.allocUnsafe(Math.max(sizeOf(filename), cacheSize));

function read(path: string): Buffer {
  const descriptor = openSync(path, "r");
  let length = 0;
  for (let more = 1; more > 0; length += more) more = readSync(descriptor, room, length, room.length - length, length);
  closeSync(descriptor);
  return room.subarray(0, length);
}

const source = read(filename).toString("latin1");
const script = new Script(source, { filename, cachedData: cacheSize > 0 ? read(cache) : undefined });

// Nothing is left to do by then, and to take the heap apart would only cost time.
process.once("beforeExit", () => process.exit());

// The build sets this for some typical runs, and each adds the functions that it compiles to the cache.
if (process.env.FENCEPOST_BUILD_CACHE) {
  process.on("exit", () => {
    writeFileSync(`${cache}.${process.pid}`, script.createCachedData());
    renameSync(`${cache}.${process.pid}`, cache);
  });
}

/** These parts of Node take milliseconds to load, and few runs use them. */
const SELDOM_USED = /^node:(child_process|module|os|tty|v8|worker_threads)$/;

function requireLazily(name: string): unknown {
  const load = (): object => module.require(name);
  return SELDOM_USED.test(name) ? new Proxy({}, { get: (_, key) => Reflect.get(load(), key) }) : load();
}

const start = script.runInThisContext() as (require: (name: string) => unknown, filename: string) => void;
start(requireLazily, filename);
