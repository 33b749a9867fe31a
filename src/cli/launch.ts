#!/usr/bin/env node
// The executable. A small run pays for each byte of code that it reads, so a module is loaded only when one of its
// exports is first used. Modules come in packs, and the usual packs from V8's own cache.

import { closeSync, openSync, readSync, renameSync, statSync, writeFileSync } from "node:fs";
import { Script } from "node:vm";

/** What scripts/packs.js has written. */
declare const PROGRAM: {
  /** It follows from the contents, because V8 checks little more than the length of a cache's source. */
  readonly name: string;
  /** Where in the file each pack starts, and where the last ends. */
  readonly borders: readonly number[];
  /** For each purpose, the number of each module's pack, as a character. */
  readonly layouts: Readonly<Record<typeof purpose, string>>;
};

type Pack = (require: typeof requireLazily, linkTo: typeof link, launcherPath: string) => Modules;
type Modules = Record<number, (provide: (exports: object) => void) => void>;

const [, , command] = process.argv;
const purpose = process.env.FENCEPOST_DEBUG
  ? "debug"
  : command === "litmus" || command === "repair"
    ? command
    : "check";

/** Fresh pages of memory cost more than the reading, so all files pass through the same ones. */
let room = Buffer.allocUnsafeSlow(2 ** 20);

function read(descriptor: number, start: number, size: number): Buffer {
  if (size > room.length) room = Buffer.allocUnsafeSlow(size);
  let length = 0;
  for (let more = 1; more > 0 && length < size; length += more)
    more = readSync(descriptor, room, length, size - length, start + length);
  return room.subarray(0, length);
}

function readCache(path: string): Buffer | undefined {
  const size = statSync(path, { throwIfNoEntry: false })?.size;
  if (size === undefined) return undefined;
  const descriptor = openSync(path, "r");
  const cache = read(descriptor, 0, size);
  closeSync(descriptor);
  return cache;
}

const filename = `${__dirname}/${PROGRAM.name}.packs`;

/** It stays open, so that a long run outlives the installation of another version. */
const program = openSync(filename, "r");

function compile(pack: number): Pack {
  const [start, end] = PROGRAM.borders.slice(pack, pack + 2);
  const source = read(program, start, end - start).toString("latin1");
  const cache = `${filename}.${pack}.${process.version}-${process.platform}-${process.arch}.cache`;
  const script = new Script(source, { filename, cachedData: readCache(cache) });
  // The build sets this for some typical runs, and each adds the functions that it compiles to the caches.
  if (process.env.FENCEPOST_BUILD_CACHE) {
    process.on("exit", () => {
      writeFileSync(`${cache}.${process.pid}`, script.createCachedData());
      renameSync(`${cache}.${process.pid}`, cache);
    });
  }
  return script.runInThisContext() as Pack;
}

const packs: Modules[] = [];

function load(index: number, provide: (exports: object) => void): void {
  const pack = PROGRAM.layouts[purpose].charCodeAt(index);
  packs[pack] ??= compile(pack)(requireLazily, link, __filename);
  packs[pack][index](provide);
}

/** A module's exports. Until it is loaded they are missing, so to read one leads to `LOADING`. */
interface Namespace {
  readonly moduleIndex: number;
}

/** If a time limit stops a module's code halfway, its namespace stays empty and the next use starts again. */
const LOADING = new Proxy(
  {},
  {
    get(_, name, namespace: Namespace): unknown {
      load(namespace.moduleIndex, (exports) =>
        Object.assign(Object.setPrototypeOf(namespace, Object.prototype), exports),
      );
      return Reflect.get(namespace, name);
    },
  },
);

const namespaces = new Map<number, Namespace>();

function link(moduleIndex: number): Namespace {
  if (!namespaces.has(moduleIndex)) namespaces.set(moduleIndex, { __proto__: LOADING, moduleIndex } as Namespace);
  return namespaces.get(moduleIndex)!;
}

/** These parts of Node take milliseconds to load, and few runs use them. */
const SELDOM_USED = /^node:(child_process|crypto|module|os|tty|v8|worker_threads)$/;

function requireLazily(name: string): unknown {
  const load = (): object => module.require(name);
  return SELDOM_USED.test(name) ? new Proxy({}, { get: (_, key) => Reflect.get(load(), key) }) : load();
}

// Nothing is left to do by then, and to take the heap apart would only cost time.
process.once("beforeExit", () => process.exit());

load(0, () => {});
