import { readdirSync, readFileSync } from "node:fs";

export interface Block {
  readonly language: string;
  readonly code: string;
  readonly line: number;
}

const BLOCK = /^```(\w*)\n([^]*?)^```$/gm;

function readPage(path: string) {
  const text = readFileSync(path, "utf8");
  const blocks = [...text.matchAll(BLOCK)].map(({ 1: language, 2: code, index }): Block => ({
    language,
    code,
    line: text.slice(0, index).split("\n").length,
  }));
  return { path, blocks, prose: text.replace(BLOCK, "") };
}

export const PAGES = ["README.md", ...filesIn("docs", /\.md$/)].map(readPage);

export function filesIn(folder: string, name: RegExp) {
  return readdirSync(folder, { recursive: true, encoding: "utf8" })
    .filter((path) => name.test(path))
    .map((path) => `${folder}/${path}`);
}
