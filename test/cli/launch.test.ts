import { spawn } from "node:child_process";
import { once } from "node:events";
import { copyFileSync, mkdirSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { expect, it, onTestFinished } from "vitest";
import { fencepost, scratchFolder } from "../support/command.js";

const installation = join(scratchFolder(), "dist");

it("needs no cache, and finishes a run during which it is uninstalled", async () => {
  mkdirSync(installation);
  for (const file of readdirSync("dist").filter((name) => /^cli\.cjs$|\.packs$/.test(name)))
    copyFileSync(join("dist", file), join(installation, file));
  const args = ["transform", "-", "--memory", "tso", "--to", "promela"];
  // No pipe holds so much, so the command is reading by the time that it is written.
  const input = readFileSync("fixtures/peterson.dve", "utf8") + " ".repeat(2 ** 20);
  const child = spawn(process.execPath, [join(installation, "cli.cjs"), ...args]);
  onTestFinished(() => void child.kill("SIGKILL"));
  await new Promise((written) => child.stdin.write(input, written));
  rmSync(installation, { recursive: true });
  child.stdin.end();
  const [printed, [status]] = await Promise.all([text(child.stdout), once(child, "close")]);
  expect([status, printed]).toEqual([0, fencepost(args, { input }).stdout]);
});
