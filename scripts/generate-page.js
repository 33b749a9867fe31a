// Bundles the script and the style sheet of the HTML report into two strings, which the command then embeds.
import { mkdirSync, writeFileSync } from "node:fs";
import { build } from "esbuild";

const FOLDER = "src/report/html";

async function bundled(entry) {
  const { outputFiles } = await build({
    entryPoints: [`${FOLDER}/page/${entry}`],
    bundle: true,
    minify: true,
    target: "es2022",
    write: false,
    logLevel: "warning",
  });
  return JSON.stringify(outputFiles[0].text);
}

const [script, style] = await Promise.all(["main.ts", "style.css"].map(bundled));
mkdirSync(`${FOLDER}/generated`, { recursive: true });
writeFileSync(`${FOLDER}/generated/page.ts`, `export const SCRIPT = ${script};\nexport const STYLE = ${style};\n`);
