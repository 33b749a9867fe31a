// Finds other programs, and keeps track of the processes that they start.

import { accessSync, constants, readdirSync, statSync } from "node:fs";
import { delimiter, resolve } from "node:path";
import { error, InputError } from "../../model/diagnostic.js";
import { readIfThere } from "../host.js";

/** The program's full path, by which ranks on other machines find it too. `advice` says how to get it. */
export function locate(program: string, advice: string): string {
  const folders = program.includes("/") ? ["."] : (process.env.PATH ?? "").split(delimiter).filter(Boolean);
  const found = folders.map((folder) => resolve(folder, program)).find(isExecutable);
  if (found) return found;
  throw new InputError(error("missing-tool", `cannot find the program '${program}'`, undefined, advice));
}

function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** Splits a command at spaces, except within quotes. Nothing else has a meaning, since no shell reads it. */
export function wordsOf(command: string): string[] {
  const quoted = /"([^"]*)"|'([^']*)'/g;
  if (/["']/.test(command.replace(quoted, ""))) {
    throw new InputError(error("bad-option", `a quote is not closed in the command ${command}`));
  }
  return (command.match(/(?:"[^"]*"|'[^']*'|[^\s"'])+/g) ?? []).map((word) => word.replace(quoted, "$1$2"));
}

/** The C compiler with its first arguments. `CC` and `CFLAGS` have their usual meaning. */
export function compiler(optimise: boolean): string[] {
  const [program = "gcc", ...own] = wordsOf(process.env.CC ?? "");
  const path = locate(program, "install a C compiler, as with `apt install gcc`, or name one in CC");
  return [path, ...own, optimise ? "-O2" : "-O0", "-w", "-fwrapv", ...wordsOf(process.env.CFLAGS ?? "")];
}

/** The live processes of the session that a child of ours leads. MPI gives each rank a process group of its own. */
export function sessionOf(leader: number): number[] {
  if (process.platform !== "linux") return [];
  return readdirSync("/proc")
    .map(Number)
    .filter((id) => {
      const status = id ? readIfThere(`/proc/${id}/stat`) : "";
      const [state, , , session] = status.slice(status.lastIndexOf(")") + 2).split(" ");
      return Number(session) === leader && state !== "Z";
    });
}

/** In bytes. Memory that processes share counts once, for the one that has touched most of it. */
export function memoryOf(ids: readonly number[]): number {
  const reports = ids.map((id) => readIfThere(`/proc/${id}/status`));
  const sizes = (label: string): number[] =>
    reports.map((report) => 1024 * Number(new RegExp(`${label}:\\s*(\\d+)`).exec(report)?.[1] ?? 0));
  return sizes("RssAnon").reduce((sum, size) => sum + size, Math.max(0, ...sizes("RssShmem")));
}

/** A negative id names a process group. */
export function signalAll(ids: readonly number[], signal: NodeJS.Signals): void {
  for (const id of ids) {
    try {
      process.kill(id, signal);
    } catch {
      // It has ended by itself.
    }
  }
}
