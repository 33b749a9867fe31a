import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { afterAll, onTestFinished } from "vitest";

export const CLI = resolve("dist/cli.cjs");

/** Runs the built command line. */
export function fencepost(args: string[], options: { input?: string; cwd?: string } = {}) {
  return spawnSync(process.execPath, [CLI, ...args], { encoding: "utf8", timeout: 100_000, ...options });
}

/** Its result, with the exit code and the diagnostics. */
export function json(args: string[], input?: string) {
  const { status, stdout, stderr } = fencepost([...args, "--json"], { input });
  return { status, stderr, ...JSON.parse(stdout) };
}

/** Starts the built command line, which does not outlive the test. */
export function start(args: string[]) {
  const child = spawn(process.execPath, [CLI, ...args]);
  onTestFinished(() => void child.kill("SIGKILL"));
  return child;
}

/** Presses Ctrl-C so many milliseconds after the first warning, which tells us that the model has been read. */
export async function interrupted(args: string[], delay: number) {
  const child = start([...args, "--json"]);
  let stdout = "";
  child.stdout.on("data", (text) => (stdout += text));
  child.stderr.once("data", () => setTimeout(() => child.kill("SIGINT"), delay));
  const [status] = await once(child, "close");
  return { status, ...(stdout && JSON.parse(stdout)) };
}

/** A folder that is removed after the file's tests. Its name has a space, as users' often do. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), "fencepost test-"));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}
