import fc from "fast-check";
import { expect, test } from "vitest";
import { hashOf } from "../../src/litmus/hash.js";
import { parseLitmus } from "../../src/litmus/parse.js";
import { Phrasebook } from "../../src/litmus/phrasebook.js";
import type { LitmusTest } from "../../src/litmus/test.js";
import { type Position, textAt } from "../../src/model/source.js";
import { litmus } from "../../src/pipeline/litmus/answer.js";
import { runs } from "../support/seed.js";
import { printProgram, programs } from "./machine.js";
import { fixture, FIXTURES } from "./support.js";

/** All that a phrasebook promises of a test. */
function contents(test: LitmusTest) {
  const plain = (key: string, value: unknown) => {
    if (key === "position") return value && textAt(value as Position);
    if (key === "heading" || key === "rows") return undefined;
    return value instanceof Map ? [...value] : typeof value === "bigint" ? `${value}n` : value;
  };
  return { hash: hashOf(test), ...JSON.parse(JSON.stringify(test, plain)) };
}

const texts = fc.oneof(
  fc.constantFrom(...FIXTURES.map(fixture)),
  fc.tuple(programs, fc.boolean()).map(([program, att]) => {
    const straight = program.map((code) => code.filter(({ skip }) => !skip));
    return printProgram(straight, att);
  }),
);

const SLIPS = [
  ..."; | { } ~ lock lock; LOCK;ADD L: ret nop x; x;x; x=1; %a=1; 0:%a=1; 3:EAX=1; final filter exists".split(" "),
  ...["", " ", "\n", "\v", "\u00a0", "(* ; *)", "exists x=1;", "locations [x;y]", "int t[2]={0,1};", "jmp L"],
];

/** Puts slips before, after or in place of some separators. */
const damaged = fc
  .tuple(texts, fc.array(fc.tuple(fc.nat(), fc.nat(2), fc.constantFrom(...SLIPS)), { maxLength: 2 }))
  .map(([text, slips]) =>
    slips.reduce((text, [pick, how, slip]) => {
      const separators = [...text.matchAll(/[;|{}]/g)];
      const { index, 0: separator } = separators[pick % separators.length];
      const replacement = [` ${slip}${separator}`, `${separator}${slip} `, slip][how];
      return text.slice(0, index) + replacement + text.slice(index + 1);
    }, text),
  );

test("what a phrasebook reads is what the parser reads, whatever it has read before", () => {
  const book = new Phrasebook();
  let taken = 0;
  const property = fc.property(fc.noBias(damaged), (text) => {
    const source = { name: "t.litmus", text };
    const read = book.read(source);
    if (!read) return;
    taken++;
    expect(contents(read), text).toEqual(contents(parseLitmus(source)));
  });
  fc.assert(property, runs(500));
  expect(taken).toBeGreaterThan(100);
});

test("a phrasebook changes no result, and no position in an error, a trace or a repair", async () => {
  const book = new Phrasebook();
  const twice = "X86 twice\n{ x=1;\n  x=2; }\n P0 ;\n MOV EAX,[x] ;\nexists (0:EAX=1)";
  const sb = fixture("store-buffering");
  const unknowns = `AArch64 unknowns
{ 0:X1=x; 1:X1=x; }
 P0           | P1           ;
 AND X2,X1,#7 | AND X2,X1,#7 ;
 STR X2,[X1]  | STR X2,[X1]  ;
exists (0:X3=0)`;
  const cases = [...FIXTURES.map(fixture), twice, unknowns].map((text) => ({ text, options: {} }));
  for (const options of [{ trace: true }, { repair: true }, { weaken: true }]) cases.push({ text: sb, options });
  for (const { text, options } of cases) {
    const source = { name: "t.litmus", text };
    expect(await litmus(source, options, book)).toEqual(await litmus(source, options));
  }
  expect(book.read({ name: "t.litmus", text: twice })).toBeDefined();
  expect(await litmus({ name: "t.litmus", text: twice }, {}, book)).toMatchObject({
    error: expect.stringContaining("t.litmus:3:3"),
  });
});
