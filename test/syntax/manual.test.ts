import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { formatSource } from "../../src/syntax/format.js";
import { LIMITS } from "../../src/syntax/limits.js";
import { parseParametrised } from "../../src/syntax/mdve/parse.js";
import { parse, source } from "./support.js";

const manual = readFileSync("docs/language.md", "utf8");
const example = (language: string) => manual.split(`\`\`\`${language}\n`)[1].split("```")[0];

test("the examples of the language page work", () => {
  expect(parse(example("dve")).processes).toHaveLength(2);
  expect(formatSource(source(example("dve")))).toBe(example("dve"));
  expect(parseParametrised(source(example("mdve")), new Map([["N", "4"]])).processes).toHaveLength(4);
});

test.each(Object.values(LIMITS))("the language page states the limit on $of", ({ most, of }) => {
  expect(manual).toMatch(new RegExp(`${of}.*\\| ${most.toLocaleString("en")} `));
});
