// Builds a parser from each grammar that is newer than its output.
import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";

const ANTLR = "node_modules/antlr-ng/dist/cli/runner.js";
const OUTPUT = "src/generated";
const TABLES = "scripts/parser-tables.js";

for (const file of readdirSync("grammar").filter((name) => name.endsWith(".g4"))) {
  const grammar = join("grammar", file);
  const [lexer, parser] = ["Lexer", "Parser"].map((kind) => join(OUTPUT, `${basename(file, ".g4")}${kind}.ts`));
  const newerThan = (input) => statSync(parser).mtimeMs > statSync(input).mtimeMs;
  if (existsSync(parser) && [grammar, TABLES].every(newerThan)) continue;

  const options = ["-Dlanguage=TypeScript", "--generate-listener", "false", "-o", OUTPUT];
  const run = spawnSync(process.execPath, [ANTLR, ...options, "--", grammar], { encoding: "utf8" });
  // antlr-ng exits 0 after a grammar error, and is silent on success.
  if (run.status !== 0 || run.stdout || run.stderr) {
    rmSync(parser, { force: true });
    console.error(run.stdout + run.stderr);
    process.exit(1);
  }
  // Without a parser the next build starts again, so it goes until both files have their tables.
  const codes = [lexer, parser].map((path) => readFileSync(path, "utf8"));
  rmSync(parser);
  const { withTables } = await import("./parser-tables.js");
  const modules = codes.flatMap((code) => Object.entries(withTables(code)));
  for (const [name, code] of modules) writeFileSync(join(OUTPUT, `${name}.ts`), code);
}
