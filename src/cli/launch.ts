#!/usr/bin/env node
// The executable. It starts the bundled command line from V8's own cache, which halves the time of a small run.

import { existsSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { Script } from "node:vm";

/** The bundle's file, in ASCII. The build names it after its contents, because V8 checks little more than the length. */
declare const BUNDLE: string;

const filename = join(__dirname, BUNDLE);
const cache = `${filename}.${process.version}-${process.platform}-${process.arch}.cache`;
const cachedData = existsSync(cache) ? readFileSync(cache) : undefined;
const script = new Script(readFileSync(filename, "latin1"), { filename, cachedData });

// The build sets this for one run, so that the cache holds the functions which a typical run compiles.
if (process.env.FENCEPOST_BUILD_CACHE) {
  process.on("exit", () => {
    writeFileSync(`${cache}.${process.pid}`, script.createCachedData());
    renameSync(`${cache}.${process.pid}`, cache);
  });
}

const start = script.runInThisContext() as (require: NodeJS.Require, moduleUrl: string) => void;
start(require, pathToFileURL(filename).href);
