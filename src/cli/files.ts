// The one place that reads and writes files.

import {
  accessSync,
  chmodSync,
  closeSync,
  constants,
  fstatSync,
  openSync,
  readSync,
  realpathSync,
  renameSync,
  rmSync,
  type Stats,
  statSync,
  writeFileSync,
} from "node:fs";
import { basename, dirname, join } from "node:path";
import { getSystemErrorMap } from "node:util";
import { error, InputError } from "../model/diagnostic.js";
import type { Source } from "../model/source.js";
import { decodeSource } from "../syntax/decode.js";
import { exceeds } from "../syntax/limits.js";
import { stdout } from "./streams.js";

const STANDARD_STREAM = "-";

/** The files that this run has read, by device and inode. */
const inputs = new Set<string>();

let standardInputRead = false;

const identity = ({ dev, ino }: Stats): string => `${dev}:${ino}`;

export function readSource(path: string): Source {
  const standard = path === STANDARD_STREAM;
  if (standard && standardInputRead) {
    throw new InputError(error("input-twice", "- is given for two inputs, but standard input can be read only once"));
  }
  standardInputRead ||= standard;
  const bytes = attempt("read", path, () => {
    const descriptor = standard ? 0 : openSync(path, "r");
    try {
      const stats = fstatSync(descriptor);
      if (stats.isDirectory()) throw new InputError(error("cannot-read", `cannot read ${path}: it is a folder`));
      inputs.add(identity(stats));
      return readUpToLimit(descriptor);
    } finally {
      if (!standard) closeSync(descriptor);
    }
  });
  return decodeSource(standard ? "<stdin>" : path, bytes);
}

/** Stops soon after the size limit, so that an endless stream is refused too. */
function readUpToLimit(descriptor: number): Uint8Array {
  const chunks: Buffer[] = [];
  for (let total = 0; !exceeds("fileSize", total);) {
    const chunk = Buffer.allocUnsafe(Math.max(1024, total));
    const length = readPatiently(descriptor, chunk);
    if (length === 0) break;
    chunks.push(chunk.subarray(0, length));
    total += length;
  }
  return Buffer.concat(chunks);
}

/** Standard input may be a pipe that does not block. */
function readPatiently(descriptor: number, into: Buffer): number {
  for (;;) {
    try {
      return readSync(descriptor, into);
    } catch (failure) {
      if ((failure as NodeJS.ErrnoException).code !== "EAGAIN") throw failure;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5);
    }
  }
}

/** Refuses, before any long work, outputs that could not be written or would replace an input or each other. */
export function checkOutputs(...wanted: (string | undefined)[]): void {
  const seen = new Set<string>();
  for (const path of wanted.filter((path) => path !== undefined)) {
    const target = path === STANDARD_STREAM ? path : attempt("write", path, () => writableTarget(path));
    if (seen.has(target)) throw new InputError(error("output-twice", `${path} is given for two outputs`));
    seen.add(target);
  }
}

/** For an input that is to be rewritten in place. */
export function checkWritable(path: string): void {
  if (path === STANDARD_STREAM || !attempt("write", path, () => statSync(path)).isFile()) {
    throw new InputError(
      error("cannot-write", "--write needs a file to write into", undefined, "-o writes a placement file"),
    );
  }
  attempt("write", path, () => accessSync(path, constants.W_OK));
}

function writableTarget(path: string): string {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (stats?.isDirectory()) throw new InputError(error("cannot-write", `cannot write ${path}: it is a folder`));
  if (stats?.isFile() && inputs.has(identity(stats))) {
    throw new InputError(
      error("overwrites-input", `${path} is an input of this run`, undefined, "choose another name"),
    );
  }
  accessSync(stats ? path : dirname(path), constants.W_OK);
  return stats?.isFile() ? realpathSync(path) : join(realpathSync(dirname(path)), basename(path));
}

/** Writes a file whole or not at all. Without a path, or with `-`, it writes to standard output. */
export function writeOutput(path: string | undefined, text: string | Uint8Array): void {
  if (path === undefined || path === STANDARD_STREAM) return void stdout.write(text);
  attempt("write", path, () => {
    const stats = statSync(path, { throwIfNoEntry: false });
    if (stats && !stats.isFile()) return writeFileSync(path, text);
    const target = stats ? realpathSync(path) : path;
    const temporary = join(dirname(target), `.fencepost-${process.pid}.tmp`);
    try {
      writeFileSync(temporary, text, { flag: "wx", flush: true });
      if (stats) chmodSync(temporary, stats.mode);
      renameSync(temporary, target);
    } finally {
      rmSync(temporary, { force: true });
    }
  });
}

export function attempt<T>(verb: "read" | "write", path: string, action: () => T): T {
  try {
    return action();
  } catch (failure) {
    const cause = getSystemErrorMap().get((failure as NodeJS.ErrnoException).errno ?? 0)?.[1];
    if (cause === undefined) throw failure;
    throw new InputError(error(`cannot-${verb}`, `cannot ${verb} ${path}: ${cause}`));
  }
}
