import { readdirSync } from "node:fs";
import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import { createNodeResolver, importX } from "eslint-plugin-import-x";
import ts from "typescript-eslint";

/** From the top. A folder may import from the floors below its own. */
const FLOORS = [
  ["src/cli", "src/index.ts"],
  ["src/pipeline"],
  ["transforms", "src/engines", "src/export", "src/report"],
  ["src/syntax", "src/litmus", "src/ltl", "src/analysis", "src/circuit", "src/results"],
  ["src/semantics"],
  ["src/model"],
];
const SIDE_BY_SIDE = FLOORS[2];
const ENGINES = readdirSync("src/engines", { withFileTypes: true })
  .filter((entry) => entry.isDirectory())
  .map(({ name }) => `src/engines/${name}`);

const apart = (folders, message) =>
  folders.flatMap((target) => folders.flatMap((from) => (from === target ? [] : { target, from, message })));
const zones = [
  ...FLOORS.slice(1).map((target, i) => ({
    target,
    from: FLOORS.slice(0, i + 1).flat(),
    message: "Imports run downwards.",
  })),
  ...apart(SIDE_BY_SIDE, "These stand side by side."),
  ...apart(ENGINES, "An engine imports no other."),
];

export default defineConfig(
  { ignores: ["dist", "**/generated"] },
  js.configs.recommended,
  ts.configs.recommended,
  { files: ["**/*.js"], languageOptions: { globals: { console: "readonly", process: "readonly" } } },
  {
    files: ["src/**/*.ts", "transforms/**/*.ts", "bench/**/*.ts"],
    plugins: { "import-x": importX },
    settings: {
      "import-x/extensions": [".ts"],
      "import-x/parsers": { "@typescript-eslint/parser": [".ts"] },
      "import-x/resolver-next": [createNodeResolver({ extensionAlias: { ".js": [".ts", ".js"] } })],
    },
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "import-x/no-restricted-paths": ["error", { zones }],
      "import-x/no-cycle": ["error", { ignoreExternal: true }],
      "import-x/no-mutable-exports": "error",
      "import-x/no-unassigned-import": "error",
    },
  },
);
