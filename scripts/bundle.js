// Bundles the sources into dist/. Node loads a few large files much faster than many small ones.
import { build } from "esbuild";

await build({
  entryPoints: {
    cli: "src/cli/main.ts",
    index: "src/index.ts",
    worker: "src/checker/threads/worker.ts",
    "litmus-worker": "transforms/litmus/worker.ts",
  },
  outdir: "dist",
  chunkNames: "chunks/[name]-[hash]",
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "node",
  target: "node20",
  packages: "external",
  logLevel: "warning",
});
