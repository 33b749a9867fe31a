import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { afterAll } from "vitest";

export const CLI = resolve("dist/cli.cjs");

/** Runs the built command line. */
export function fencepost(args: string[], options: { input?: string; cwd?: string } = {}) {
  return spawnSync(process.execPath, [CLI, ...args], { encoding: "utf8", timeout: 100_000, ...options });
}

/** A folder that is removed after the file's tests. Its name has a space, as users' often do. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), "fencepost test-"));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}
