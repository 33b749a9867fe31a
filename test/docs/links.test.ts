import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, it } from "vitest";
import { filesIn, PAGES } from "./pages.js";

const matches = (text: string, pattern: RegExp) => [...text.matchAll(pattern)].map(([, found]) => found);

/** As GitHub makes them. */
const anchorOf = (heading: string) =>
  heading
    .toLowerCase()
    .replace(/[^\w -]/g, "")
    .replaceAll(" ", "-");

const TARGETS = new Set(
  PAGES.flatMap(({ path, prose }) => matches(prose, /^#+ (.*)/gm).map((heading) => `${path}#${anchorOf(heading)}`)),
);
const missing = (target: string) => !TARGETS.has(target) && !existsSync(target);

function linksOf({ path, prose }: (typeof PAGES)[number]) {
  return matches(prose, /\]\((?!https?:)([^)]+)\)/g).map((link) =>
    link.startsWith("#") ? path + link : join(dirname(path), link),
  );
}

describe.each(PAGES)("$path", (page) => {
  it("links to files and headings that exist", () => {
    expect(linksOf(page).filter(missing)).toEqual([]);
  });

  it("cites paths that exist", () => {
    const paths = /`((?:src|transforms|grammar|scripts|test|bench|fixtures|editors|docs|\.ci)\/[^`\s]*)`/g;
    expect(matches(page.prose, paths).filter(missing)).toEqual([]);
  });
});

it("lists every page in a table of contents", () => {
  const listed = PAGES.filter(({ path }) => path.endsWith("README.md")).flatMap(linksOf);
  expect(PAGES.map(({ path }) => path).filter((path) => !listed.includes(path))).toEqual(["README.md"]);
});

it("has every page that the code mentions", () => {
  const files = ["src", "transforms", "scripts", "bench", "test"].flatMap((folder) => filesIn(folder, /\.[jt]s$/));
  const mentioned = files.flatMap((file) => matches(readFileSync(file, "utf8"), /\b(docs\/[\w/-]+\.md(?:#[\w-]+)?)/g));
  expect(mentioned.filter(missing)).toEqual([]);
});
