import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

/** Whether the slow cases run too. */
export const FULL = process.env.CONFORMANCE === "full";

export function corpusPath(...parts: string[]) {
  if (!process.env.CORPUS) throw new Error("Set CORPUS to the corpus folder.");
  return join(process.env.CORPUS, ...parts);
}

export function corpusSource(...parts: string[]) {
  const name = corpusPath(...parts);
  return { name, text: readFileSync(name, "utf8") };
}

/** The files below a folder, as paths from the corpus root. */
export function corpusFiles(folder: string, extension: string) {
  const names = readdirSync(corpusPath(folder), { recursive: true, encoding: "utf8" });
  return names
    .filter((name) => name.endsWith(extension))
    .map((name) => join(folder, name))
    .sort();
}

/** The rows of a tab-separated table, keyed by its header. An unknown cell is "". */
export function corpusTable(path: string): Record<string, string>[] {
  const lines = corpusSource(path).text.split("\n").filter(Boolean);
  const [header, ...rows] = lines.map((line) => line.split("\t"));
  return rows.map((row) => Object.fromEntries(header.map((column, i) => [column, row[i] ?? ""])));
}
