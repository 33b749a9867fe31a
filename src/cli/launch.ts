#!/usr/bin/env node
// The executable. It starts the bundled command line from V8's own cache, which halves the time of a small run.

import { existsSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import { Script } from "node:vm";

/** The bundle's file, which the build names after its contents. V8 itself checks little more than the length. */
declare const BUNDLE: string;

const url = new URL(BUNDLE, import.meta.url);
const filename = fileURLToPath(url);
const cache = `${filename}.${process.version}-${process.platform}-${process.arch}.cache`;
const cachedData = existsSync(cache) ? readFileSync(cache) : undefined;
const script = new Script(readFileSync(filename, "utf8"), { filename, cachedData });

// The build sets this for one run, so that the cache holds the functions which a typical run compiles.
if (process.env.FENCEPOST_BUILD_CACHE) {
  process.on("exit", () => {
    writeFileSync(`${cache}.${process.pid}`, script.createCachedData());
    renameSync(`${cache}.${process.pid}`, cache);
  });
}

const start = script.runInThisContext() as (require: NodeJS.Require, moduleUrl: string) => void;
start(createRequire(url), url.href);
