import { createHash } from "node:crypto";
import type { Report } from "./content.js";
import { SCRIPT, STYLE } from "./generated/page.js";

/** The page may run its own script and style sheet, and may load and send nothing. */
const POLICY = [
  "default-src 'none'",
  `script-src ${digest(SCRIPT)}`,
  `style-src ${digest(STYLE)}`,
  "img-src data:",
  "base-uri 'none'",
  "form-action 'none'",
].join("; ");

/** One self-contained page. Without scripts, it still gives the verdicts. */
export function documentOf(report: Report): string {
  const verdicts = report.chapters
    .map(({ title, sequel }) => `<p>${escaped(sequel ? `${title}; ${sequel.text}` : title)}</p>`)
    .join("");
  return [
    "<!doctype html>",
    '<html lang="en">',
    '<meta charset="utf-8">',
    `<meta http-equiv="Content-Security-Policy" content="${POLICY}">`,
    '<meta name="viewport" content="width=device-width, initial-scale=1">',
    // Or else a browser asks the page's server for an icon.
    '<link rel="icon" href="data:,">',
    `<title>${escaped(`${report.subject} - fencepost ${report.command}`)}</title>`,
    `<style>${STYLE}</style>`,
    "<body>",
    `<noscript>${verdicts}<p>The traces and the source need JavaScript.</p></noscript>`,
    `<script type="application/json" id="report">${JSON.stringify(report).replaceAll("<", "\\u003c")}</script>`,
    `<script>${SCRIPT}</script>`,
    "",
  ].join("\n");
}

function digest(text: string): string {
  return `'sha256-${createHash("sha256").update(text).digest("base64")}'`;
}

function escaped(text: string): string {
  return text.replaceAll("&", "&amp;").replaceAll("<", "&lt;");
}
