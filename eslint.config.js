import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import ts from "typescript-eslint";

/** Imports run one way: cli and index.ts, then transforms, then the rest of src, then model. */
function forbidImports(files, regex, message, ignores = []) {
  const dynamic = { selector: `ImportExpression[source.value=/${regex.replaceAll("/", "\\x2f")}/]`, message };
  return {
    files,
    ignores,
    rules: {
      "no-restricted-imports": ["error", { patterns: [{ regex, message }] }],
      "no-restricted-syntax": ["error", dynamic],
    },
  };
}

const FACE = "/cli/|\\.\\./(src/)?index\\.js$";

export default defineConfig(
  { ignores: ["dist", "**/generated"] },
  js.configs.recommended,
  ts.configs.recommended,
  { files: ["**/*.js"], languageOptions: { globals: { console: "readonly", process: "readonly" } } },
  {
    files: ["src/**/*.ts", "transforms/**/*.ts", "bench/**/*.ts"],
    rules: { "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }] },
  },
  forbidImports(["transforms/**"], FACE, "A transform may not import the command line or the library's face."),
  forbidImports(["src/*/**"], `${FACE}|/transforms/`, "Only cli and index.ts may import transforms.", ["src/cli/**"]),
  forbidImports(["src/model/**"], "^\\.\\./", "The model imports nothing else of the project."),
);
