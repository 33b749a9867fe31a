import { statSync } from "node:fs";
import { expect, test } from "vitest";
import { formatSource } from "../../src/syntax/format.js";
import { parseModel } from "../../src/syntax/parse.js";
import { corpusFiles, corpusPath, corpusSource, FULL } from "../support/corpus.js";
import { parse, readsBack, shape, source } from "../syntax/support.js";

const LARGE = 500_000;
const all = [...corpusFiles("beem", ".dve"), ...corpusFiles("divine-tests", ".dve")];
const large = all.filter((file) => statSync(corpusPath(file)).size > LARGE);
const files = FULL ? all : all.filter((file) => !large.slice(1).includes(file));

test("the corpus is there", () => expect(files.length).toBeGreaterThan(200));

test.each(files)("%s parses, and is read back as it was printed", (file) => {
  const model = parseModel(corpusSource(file));
  expect(readsBack(model)).toBe(true);
});

test.each(files.filter((file) => FULL || !(large.includes(file) || file.includes("props"))))(
  "%s keeps its text and meaning when formatted",
  (file) => {
    const original = corpusSource(file);
    const formatted = formatSource(original);
    expect(formatted.replace(/\s/g, "") === original.text.replace(/\s/g, "")).toBe(true);
    expect(shape(parse(formatted)) === shape(parseModel(original))).toBe(true);
    expect(formatSource(source(formatted)) === formatted).toBe(true);
  },
);
