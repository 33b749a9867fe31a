// Bundles the sources into dist/. Node loads a few large files much faster than many small ones.
import { isAscii } from "node:buffer";
import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename } from "node:path";
import { build } from "esbuild";

const common = { outdir: "dist", bundle: true, format: "esm", platform: "node", target: "node20", logLevel: "warning" };

/**
 * antlr4ng builds the lexer of its XPath support when it loads, which costs every run 10 ms. We use no XPath. It also
 * gives each class its name at run time, which keeps the unused ones in a bundle.
 */
const leanAntlr = {
  name: "lean-antlr",
  setup(plugin) {
    plugin.onLoad({ filter: /antlr4ng.dist.index\.mjs$/ }, ({ path }) => ({
      contents: readFileSync(path, "utf8")
        .replace(/^\/\/ src\/tree\/xpath\/.*\n(?:(?!\/\/ src\/|export \{).*\n)*/gm, "")
        .replace(/^ {2}XPath\w*,\n/gm, "")
        .replace(/static \{\s*__name\(this, "\w+"\);\s*\}/g, "")
        // Fields of a class with many subclasses are slow to define, and quick to assign.
        .replace(
          /^ {2}start = null;\n {2}stop = null;\n {2}children = \[\];\n([^]*?) {2}invokingState;\n {2}parent;\n([^]*?constructor\(.*\n)/m,
          "$1$2this.start = this.stop = null; this.children = [];\n",
        ),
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
  plugins: [leanAntlr],
});

/** Node's `performance` takes milliseconds to load, and we use only its clock. */
const CLOCK = "const performance = { now: () => 1000 * process.uptime() };";

/** The command line, with its light dependencies, as one function that src/cli/launch.ts calls. Returns its file's name. */
async function bundleProgram(options) {
  const { metafile } = await build({
    ...common,
    entryPoints: { program: "src/cli/main.ts" },
    entryNames: "[name]-[hash]",
    format: "cjs",
    external: ["@viz-js/viz"],
    supported: { "dynamic-import": false },
    // It goes only to `createRequire`, which takes a path as well.
    define: { "import.meta.url": "bundlePath" },
    banner: { js: `(function (require, bundlePath) { "use strict"; ${CLOCK}` },
    footer: { js: "})" },
    legalComments: "none",
    plugins: [leanAntlr],
    metafile: true,
    ...options,
  });
  const [program] = Object.keys(metafile.outputs);
  if (!isAscii(readFileSync(program))) throw new Error(`${program} must be ASCII.`);
  return basename(program);
}

/** The second keeps its names, for the stack traces of FENCEPOST_DEBUG. */
const [small, readable] = await Promise.all([{ minify: true }, { minifyWhitespace: true }].map(bundleProgram));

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
  define: { BUNDLES: JSON.stringify({ small, readable }) },
});
await Promise.all([library, litmusWorker, starters]);

const LICENCES = ["antlr4ng/LICENSE.txt", "commander/LICENSE", "prettier/LICENSE"];
const licences = LICENCES.map((file) => `${file}\n\n${readFileSync(`node_modules/${file}`, "utf8")}`);
writeFileSync("dist/BUNDLED-LICENSES.txt", licences.join("\n\n"));

for (const file of readdirSync("dist")) {
  const stale = file.startsWith("program-") && !file.startsWith(small) && file !== readable;
  if (stale) rmSync(`dist/${file}`);
}

/** Each fills the code cache of its command. */
const TYPICAL_RUNS = [
  ["check", "fixtures/lock.dve", "--memory", "tso"],
  ["check", "fixtures/peterson.dve", "--memory", "pso", "--invariant", "P_0.CS + P_1.CS < 2"],
  ["check", "fixtures/peterson.dve", "--memory", "pso", "--engine", "explicit", "--invariant", "P_0.CS + P_1.CS < 2"],
  ["explore", "fixtures/peterson.dve", "--json"],
  ["repair", "fixtures/lock.dve"],
  ["litmus", "fixtures/litmus/store-buffering.litmus"],
];
for (const args of TYPICAL_RUNS) {
  const env = {
    ...process.env,
    FENCEPOST_BUILD_CACHE: "1",
    FENCEPOST_DEBUG: undefined,
    NODE_EXTRA_CA_CERTS: undefined,
  };
  const { status, stderr } = spawnSync(process.execPath, ["dist/cli.cjs", ...args], { env, encoding: "utf8" });
  if (status !== 0 && !(status === 1 && stderr === ""))
    throw new Error(`fencepost ${args.join(" ")} failed:\n${stderr}`);
}
