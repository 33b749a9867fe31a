// Compiles the command line into one function for each module, which src/cli/launch.ts runs when it is first used.
import { basename } from "node:path";
import { build, transform } from "esbuild";

const MAIN = "src/cli/main.ts";

/**
 * Returns the program twice: `whole`, as one module that keeps its names, and `apart`, with short names. A module has its
 * `code` and the `file` of its source. The main one comes first, and the others are known by their index.
 */
export async function compileModules(options) {
  const bundle = (more) =>
    build({
      ...options,
      external: ["@viz-js/viz"],
      // It goes only to `createRequire`, which takes a path as well.
      define: { "import.meta.url": "launcherPath" },
      legalComments: "none",
      metafile: true,
      write: false,
      ...more,
    });
  const { metafile, outputFiles } = await bundle({ entryPoints: [MAIN] });
  const [{ inputs }] = Object.values(metafile.outputs);
  const files = Object.keys(inputs).filter((file) => /^antlr:|\.ts$/.test(file) && inputs[file].bytesInOutput > 0);
  // esbuild gives a chunk to the files that the same entry points reach, so each file must be one.
  const entryPoints = files.map((file, i) => ({ in: file, out: file === MAIN ? "main" : `entry-${i}` }));
  const [code, apart] = await Promise.all([
    asFunction(outputFiles[0].text, [], { target: options.target }),
    bundle({ entryPoints, splitting: true, minifySyntax: true, minifyIdentifiers: true }).then((chunks) =>
      modulesOf(chunks, options),
    ),
  ]);
  return { whole: [{ code, file: MAIN }], apart };
}

function modulesOf({ metafile, outputFiles }, { outdir, target }) {
  const texts = new Map(outputFiles.map(({ path, text }) => [basename(path), withoutBareImports(text)]));
  const reached = new Set(["main.js"]);
  for (const name of reached) for (const [, imported] of texts.get(name).matchAll(CHUNK)) reached.add(imported);
  const names = [...reached];
  return Promise.all(
    names.map(async (name) => {
      const { entryPoint, inputs } = metafile.outputs[`${outdir}/${name}`];
      const code = await asFunction(texts.get(name), names, { target, minifyIdentifiers: true });
      return { code, file: entryPoint ?? Object.keys(inputs).at(-1) ?? MAIN };
    }),
  );
}

/** They only keep an order of effects, and no module but the main one may have any. */
const withoutBareImports = (text) => text.replace(/^import "\.\/.*";$/gm, "");

const CHUNK = /(?<=\bfrom |\bimport\()"\.\/([\w-]+\.js)"/g;

/**
 * CommonJS reads an import from its module's object at each use, which lets the loader wait for the first. The exports
 * are plain values, since getters are slow, so no module may export a variable that changes.
 */
async function asFunction(text, names, options) {
  const linked = text
    .replace(CHUNK, (_, name) => `"module:${names.indexOf(name)}"`)
    .replace(/\bimport\("module:(\d+)"\)/g, "Promise.resolve(link($1))")
    .replace(/^export (\{[^}]*\});$/m, (_, list) => `provide(${list.replace(/(\S+) as ([\w$]+)/g, "$2: $1")});`);
  const { code } = await transform(linked, {
    ...options,
    format: "cjs",
    supported: { "dynamic-import": false },
    minifyWhitespace: true,
  });
  return `function(provide){${code.replace(/\brequire\("module:(\d+)"\)/g, "link($1)")}}`;
}
