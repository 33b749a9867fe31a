// antlr4ng comes as one file, most of which serves only syntax errors. This plug-in of esbuild's cuts it into its modules.
import { readFileSync } from "node:fs";

const [, ...parts] = readFileSync("node_modules/antlr4ng/dist/index.mjs", "utf8")
  .replace(/^export \{[^]*/m, "")
  // These give each class its name at run time, which would keep the unused ones in a bundle.
  .replace(/static \{\s*__name\(this, "\w+"\);\s*\}/g, "")
  // These constants would tie the simulators into cycles with what every run needs, and a cycle loads as a whole.
  .replace(/\bATN\.INVALID_ALT_NUMBER/g, "0")
  .replace(/\bLexerATNSimulator\.debug\b/g, "false")
  // Fields of a class with many subclasses are slow to define, and quick to assign.
  .replace(
    /^ {2}start = null;\n {2}stop = null;\n {2}children = \[\];\n([^]*?) {2}invokingState;\n {2}parent;\n([^]*?constructor\(.*\n)/m,
    "$1$2this.start = this.stop = null; this.children = [];\n",
  )
  .split(/^(?=\/\/ src\/)/m);

/** We use no XPath, whose lexer takes 10 ms to load, and no patterns, which would load with every parser. */
const UNUSED = /^(tree\/(xpath|pattern)\/|ParserInterpreter)/;

const sections = new Map(
  parts.map((code) => [/(?<=src\/).*/.exec(code)[0], code]).filter(([path]) => !UNUSED.test(path)),
);
const declaredIn = (code) => [...code.matchAll(/^var (\w+)/gm)].map(([, name]) => name);
const homes = new Map([...sections].flatMap(([path, code]) => declaredIn(code).map((name) => [name, path])));

/** It imports every name that it mentions. As TypeScript, it then loses the imports that it does not use. */
function moduleAt(path) {
  const code = sections.get(path);
  const mentioned = [...new Set(code.match(/\w+/g))].filter((name) => homes.has(name) && homes.get(name) !== path);
  const imports = mentioned.map((name) => `import { ${name} } from "antlr:${homes.get(name)}";\n`);
  return `${imports.join("")}const __name = (value) => value;\n${code}\nexport { ${declaredIn(code)} };`;
}

const index = [...sections.keys()].map((path) => `export * from "antlr:${path}";`).join("\n");

export const antlrModules = {
  name: "antlr-modules",
  setup(plugin) {
    plugin.onResolve({ filter: /^antlr(4ng$|:)/ }, ({ path }) => ({
      path: path.replace("antlr:", ""),
      namespace: "antlr",
      sideEffects: false,
    }));
    plugin.onLoad({ filter: /./, namespace: "antlr" }, ({ path }) => ({
      contents: path === "antlr4ng" ? index : moduleAt(path),
      loader: "ts",
    }));
  },
};
