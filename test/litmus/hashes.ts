import { corpusSource } from "../support/corpus.js";

/** herd7's, by file. A test that it cannot run has none. */
export function corpusHashes(folder: string) {
  const rows = corpusSource(folder, "hashes.tsv").text.trim().split("\n").slice(1);
  return new Map(rows.map((row) => row.split("\t") as [string, string]));
}
