// Bundles the sources into dist/. Node loads a few large files much faster than many small ones.
import { isAscii } from "node:buffer";
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { basename } from "node:path";
import { build } from "esbuild";

const common = { outdir: "dist", bundle: true, format: "esm", platform: "node", target: "node20", logLevel: "warning" };

/** antlr4ng builds the lexer of its XPath support when it loads, which costs every run 10 ms. We use no XPath. */
const withoutXPath = {
  name: "without-xpath",
  setup(plugin) {
    plugin.onLoad({ filter: /antlr4ng.dist.index\.mjs$/ }, ({ path }) => ({
      contents: readFileSync(path, "utf8").replace("_XPathLexer._ATN.decisionToState", "[]"),
    }));
  },
};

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
  plugins: [withoutXPath],
});

/** The command line, with its light dependencies, as one function that src/cli/launch.ts calls. */
const { metafile } = await build({
  ...common,
  entryPoints: { program: "src/cli/main.ts" },
  entryNames: "[name]-[hash]",
  format: "cjs",
  external: ["@viz-js/viz"],
  supported: { "dynamic-import": false },
  define: { "import.meta.url": "moduleUrl" },
  banner: { js: '(function (require, moduleUrl) { "use strict";' },
  footer: { js: "})" },
  minifyWhitespace: true,
  minifySyntax: true,
  legalComments: "none",
  plugins: [withoutXPath],
  metafile: true,
});
const [program] = Object.keys(metafile.outputs);
if (!isAscii(readFileSync(program))) throw new Error(`${program} must be ASCII.`);

/** These start faster as CommonJS. */
const starters = build({
  ...common,
  entryPoints: {
    cli: "src/cli/launch.ts",
    worker: "src/engines/explicit/threads/worker.ts",
    "solver-worker": "src/engines/bounded/minisat-worker.ts",
  },
  format: "cjs",
  outExtension: { ".js": ".cjs" },
  define: { BUNDLE: JSON.stringify(basename(program)) },
});
await Promise.all([library, litmusWorker, starters]);

const LICENCES = ["antlr4ng/LICENSE.txt", "commander/LICENSE", "prettier/LICENSE"];
const licences = LICENCES.map((file) => `${file}\n\n${readFileSync(`node_modules/${file}`, "utf8")}`);
writeFileSync("dist/BUNDLED-LICENSES.txt", licences.join("\n\n"));

const typicalRun = [
  "repair",
  "fixtures/peterson.dve",
  "--ltl",
  "G (P_0.CS -> F !P_1.CS)",
  "--invariant",
  "P_0.CS + P_1.CS < 2",
];
execFileSync(process.execPath, ["dist/cli.cjs", ...typicalRun], {
  env: { ...process.env, FENCEPOST_BUILD_CACHE: "1" },
});
