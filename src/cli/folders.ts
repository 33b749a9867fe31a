import { mkdirSync, readdirSync, realpathSync, statSync } from "node:fs";
import { basename, join } from "node:path";
import { error, InputError } from "../model/diagnostic.js";
import { attempt } from "./files.js";

export interface Found {
  readonly path: string;
  /** The path below the folder that was given, or the bare name of a file that was. */
  readonly relative: string;
  /** Why a folder yields no files. */
  readonly failure?: unknown;
}

export function isFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    // Whoever goes on to use the path reports the cause.
    return false;
  }
}

/** A file itself, or the files at any depth of a folder that have the extension, in the order of their code units. */
export function filesAt(path: string, extension: string): Found[] {
  if (path === "-" || !isFolder(path)) return [{ path, relative: basename(path) }];
  const visited = new Set<string>();
  const walk = (relative: string): Found[] => {
    const folder = join(path, relative);
    try {
      const real = attempt("read", folder, () => realpathSync(folder));
      if (visited.has(real)) return [];
      visited.add(real);
      const entries = attempt("read", folder, () => readdirSync(folder, { withFileTypes: true }));
      return entries
        .filter(({ name }) => !name.startsWith("."))
        .sort((a, b) => (a.name < b.name ? -1 : 1))
        .flatMap((entry) => {
          const found = { path: join(folder, entry.name), relative: join(relative, entry.name) };
          if (!entry.isFile() && isFolder(found.path)) return walk(found.relative);
          return entry.name.toLowerCase().endsWith(extension) ? [found] : [];
        });
    } catch (failure) {
      return [{ path: folder, relative, failure }];
    }
  };
  const found = walk("");
  if (found.length > 0) return found;
  return [{ path, relative: "", failure: new InputError(error("no-files", `${path} holds no ${extension} file`)) }];
}

export function makeFolder(path: string): void {
  attempt("write", path, () => mkdirSync(path, { recursive: true }));
}
