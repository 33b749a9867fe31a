import { expect, test } from "vitest";
import { expandMacros } from "../../src/syntax/mdve/expand.js";
import { parseParametrised } from "../../src/syntax/mdve/parse.js";
import { parseModel } from "../../src/syntax/parse.js";
import { corpusSource, corpusTable, FULL } from "../support/corpus.js";
import { shape } from "../syntax/support.js";

const tokens = (text: string) =>
  text
    .replace(/\/\/.*|\/\*[^]*?\*\//g, " ")
    .match(/\w+|\S/g)!
    .join(" ");

/** Only the very large instances are marked "not tried". */
const marks = FULL ? ["yes", "not tried"] : ["yes"];
const instances = corpusTable("beem/instances.tsv").filter((row) => marks.includes(row.mdve_reproduces_model));

test("the instances are there", () => expect(instances.length).toBeGreaterThan(200));

test.each(instances)("$model comes out of its .mdve", ({ model, parameters }) => {
  const source = corpusSource("beem/mdve", model.replace(/\d+$/, "mdve"));
  const expected = corpusSource("beem/models", `${model}.dve`);
  const definitions = new Map(Array.from(parameters.matchAll(/(\w+)=(\S*)/g), ([, name, value]) => [name, value]));
  expect(tokens(expandMacros(source, definitions).expanded.text) === tokens(expected.text)).toBe(true);
  expect(shape(parseParametrised(source, definitions)) === shape(parseModel(expected))).toBe(true);
});
