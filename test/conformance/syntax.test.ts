import { statSync } from "node:fs";
import { expect, test } from "vitest";
import { parseModel } from "../../src/syntax/parse.js";
import { printModel } from "../../src/syntax/print.js";
import { corpusFiles, corpusPath, corpusSource, FULL } from "../support/corpus.js";
import { parse, shape } from "../syntax/support.js";

const LARGE = 500_000;
const all = [...corpusFiles("beem", ".dve"), ...corpusFiles("divine-tests", ".dve")];
const large = all.filter((file) => statSync(corpusPath(file)).size > LARGE);
const files = FULL ? all : all.filter((file) => !large.slice(1).includes(file));

test("the corpus is there", () => expect(files.length).toBeGreaterThan(200));

test.each(files)("%s parses, and prints as itself", (file) => {
  const model = parseModel(corpusSource(file));
  expect(shape(parse(printModel(model))) === shape(model)).toBe(true);
});
