// Bundles the sources into dist/. Node loads a few large files much faster than many small ones.
import { readFileSync, writeFileSync } from "node:fs";
import { build } from "esbuild";
import { antlrModules } from "./antlr-modules.js";
import { compileModules } from "./modules.js";
import { writeProgram } from "./packs.js";

const common = { outdir: "dist", bundle: true, format: "esm", platform: "node", target: "node20", logLevel: "warning" };

const library = build({
  ...common,
  entryPoints: { index: "src/index.ts", prettier: "src/syntax/prettier-plugin.ts" },
  chunkNames: "chunks/[name]-[hash]",
  splitting: true,
  packages: "external",
});

const litmusWorker = build({
  ...common,
  entryPoints: { "litmus-worker": "src/pipeline/litmus/worker.ts" },
  plugins: [antlrModules],
});

/** These start faster as CommonJS. */
const commonJs = { ...common, format: "cjs", outExtension: { ".js": ".cjs" } };

const workers = build({
  ...commonJs,
  entryPoints: {
    worker: "src/engines/explicit/threads/worker.ts",
    "solver-worker": "src/engines/bounded/minisat-worker.ts",
  },
});

const [modules] = await Promise.all([
  compileModules({ ...common, plugins: [antlrModules] }),
  library,
  litmusWorker,
  workers,
]);

await writeProgram(modules, (program, name) =>
  build({ ...commonJs, entryPoints: { [name]: "src/cli/launch.ts" }, define: { PROGRAM: JSON.stringify(program) } }),
);

const LICENCES = ["antlr4ng/LICENSE.txt", "commander/LICENSE", "prettier/LICENSE"];
const licences = LICENCES.map((file) => `${file}\n\n${readFileSync(`node_modules/${file}`, "utf8")}`);
writeFileSync("dist/BUNDLED-LICENSES.txt", licences.join("\n\n"));
