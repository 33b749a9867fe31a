// Runs test/conformance against an outside corpus: npm run conformance -- CORPUS_DIR [--full] [FILTER...]
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { parseArgs } from "node:util";

const { values, positionals } = parseArgs({ options: { full: { type: "boolean" } }, allowPositionals: true });
const [corpus, ...filters] = positionals;
if (corpus === undefined || !existsSync(join(corpus, "beem"))) {
  console.error("usage: npm run conformance -- CORPUS_DIR [--full] [FILTER...]\nCORPUS_DIR must hold beem/.");
  process.exit(2);
}

const vitest = ["node_modules/vitest/vitest.mjs", "run", "--project", "conformance", ...filters];
const env = { ...process.env, CORPUS: resolve(corpus), CONFORMANCE: values.full ? "full" : "quick" };
process.exit(spawnSync(process.execPath, vitest, { env, stdio: "inherit" }).status ?? 1);
