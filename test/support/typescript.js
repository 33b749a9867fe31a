// Lets Node import the TypeScript sources itself. Under Vitest's own runner every use of an imported name calls a
// getter, and under tsx every closure is given a name as it is made. Either slows the interpreter and the passes.
import { readFile } from "node:fs/promises";
import { register } from "node:module";
import { URL } from "node:url";
import { isMainThread } from "node:worker_threads";

if (isMainThread) register(import.meta.url);

const isSource = (url) => url !== undefined && new URL(url).pathname.endsWith(".ts");

/** A source names another by the file that it compiles to. */
export function resolve(specifier, context, next) {
  const source = specifier.startsWith(".") && isSource(context.parentURL);
  return next(source ? specifier.replace(/\.js$/, ".ts") : specifier, context);
}

export async function load(url, context, next) {
  if (!isSource(url)) return next(url, context);
  const { transform } = await import("esbuild");
  const options = { loader: "ts", target: "node20", sourcemap: "inline", sourcefile: url };
  const { code } = await transform(await readFile(new URL(url), "utf8"), options);
  return { format: "module", source: code, shortCircuit: true };
}
