// Builds a parser from each grammar that is newer than its output.
import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, rmSync, statSync } from "node:fs";
import { basename, join } from "node:path";

const ANTLR = "node_modules/antlr-ng/dist/cli/runner.js";
const OUTPUT = "src/generated";

for (const file of readdirSync("grammar").filter((name) => name.endsWith(".g4"))) {
  const grammar = join("grammar", file);
  const parser = join(OUTPUT, `${basename(file, ".g4")}Parser.ts`);
  if (existsSync(parser) && statSync(parser).mtimeMs > statSync(grammar).mtimeMs) continue;

  const options = ["-Dlanguage=TypeScript", "--generate-listener", "false", "-o", OUTPUT];
  const run = spawnSync(process.execPath, [ANTLR, ...options, "--", grammar], { encoding: "utf8" });
  // antlr-ng exits 0 after a grammar error, and is silent on success.
  if (run.status !== 0 || run.stdout || run.stderr) {
    rmSync(parser, { force: true });
    console.error(run.stdout + run.stderr);
    process.exit(1);
  }
}
