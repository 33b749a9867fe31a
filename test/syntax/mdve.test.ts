import { expect, test } from "vitest";
import type { Diagnostic } from "../../src/model/diagnostic.js";
import { locate } from "../../src/model/source.js";
import { expandMacros } from "../../src/syntax/mdve/expand.js";
import { parseParametrised } from "../../src/syntax/mdve/parse.js";
import { countGraph, stateGraph } from "../support/state-graph.js";
import { errorsOf, source, summary } from "./support.js";

const given = (values: Record<string, string> = {}) => new Map(Object.entries(values));
const expand = (text: string) =>
  expandMacros(source(text), given({ N: "3" }))
    .expanded.text.replace(/\s+/g, " ")
    .trim();

test.each([
  ["define(`f', `$2-$1-$#')f(a, (b, c))", "(b, c)-a-2"],
  ["define(`a', `b')define(`b', 1)a `a' ``a'' a`'a aa", "1 a `a' 11 aa"],
  ["default(N, 5)default(M, 6)N M // N isn't expanded", "3 6 // N isn't expanded"],
  ["ifelse(N, 2, two, N, 3, three, other) ifelse(1, 2, x) ifdef(`N', y, n) ifdef(`K', y, n)", "three y n"],
  [
    "eval(1 + 2 * 3 ** 2) eval(1 || 0 && 0) eval(-7 / 2) eval(0 && 1 / 0) eval(0x10 | 010) incr(N) decr(0)",
    "19 1 -3 0 24 4 -1",
  ],
  ["define(`last', `ifelse($#, 1, $1, `last(shift($@))')')last(a, b, c)", "c"],
  ["pushdef(`N', 1)N popdef(`N')N undefine(`N')N dnl gone\nlen(abc) index(abc, c) substr(abcd, 1, 2)", "1 3 N 3 2 bc"],
  ["divert(2)c divert(1)b divert(-1)x divert`'a ", "a b c"],
  ["forloop(i, 1, N, `forloop(j, i, 2, `[i j]')') i", "[1 1][1 2][2 2] i"],
  ["myloop(i, 0, `decr(N)', `p`'i', `,') forallx(`x;')", "p0 , p1 , p2 0;1;2;"],
  ["bool b = true; state empty, full, top, index, include;", "byte b = 1; state empty, full, top, index, include;"],
  [
    "queue(w, 2)full(w); pop_front(w)",
    "byte w[2]; byte w_act = 0; w_act == 2; w[0] = w[1], w[1] = 0, w_act = w_act - 1",
  ],
])("%s", (text, expected) => expect(expand(text)).toBe(expected));

test.each([
  ["buffer_channel(c, 2)", { states: 3, transitions: 4 }],
  ["async_channel(c)", { states: 2, transitions: 2 }],
  ["loosy_channel(c)", { states: 2, transitions: 3 }],
  ["bounded_loosy_channel(c, 1)", { states: 4, transitions: 5 }],
])("%s relays messages", (declaration, counts) => {
  const text = `${declaration}
    process S { state s; init s; trans s -> s { sync c!0; }; }
    process R { byte m; state r; init r; trans r -> r { sync c_out?m; }; }
    system async;`;
  expect(countGraph(stateGraph(parseParametrised(source(text), given()))!)).toMatchObject(counts);
});

const ring = (edge: string) => `default(SIZE, 2)
byte token[SIZE];
define(Node, \`process N_$1 { state s; init s; trans
  s -> s { ${edge} };
}')
forloop(i, 0, decr(SIZE), \`Node(i)
')
system async;`;

test("a parameter sets the size, and positions point into the source", () => {
  const { processes } = parseParametrised(source(ring("guard token[$1];")), given({ SIZE: "4" }));
  expect(processes.map(({ name }) => name)).toEqual(["N_0", "N_1", "N_2", "N_3"]);
  expect(locate(processes[3].transitions[0].guard!.position!)).toMatchObject({ line: 4, column: 18 });
});

test("a parameter that is never used gets a warning", () => {
  const warnings: Diagnostic[] = [];
  parseParametrised(source(ring("")), given({ size: "4" }), (warning) => warnings.push(warning));
  expect(warnings.map(summary)).toEqual([
    "unused-parameter: m.dve never uses the value given for size (did you mean 'SIZE'?)",
  ]);
});

test.each([
  [ring("guard tokn[$1];"), "4:18 unknown-variable"],
  [ring("guard $1 $1;"), "4:21 syntax"],
  [ring("guard eval(K + 1);"), "4:18 macro-arithmetic: eval cannot compute 'K + 1' ('K' is not defined"],
  ["byte x;\ndefine(`f, 1)", "2:8 macro-syntax: this quote is never closed"],
  ["byte x;\ndefine(f, 1", "2:1 macro-syntax: the arguments of define are never closed"],
  ["include(`other.mdve')", "1:1 macro-refused: the macro include is refused"],
  ["syscmd(`true')", "macro-refused"],
  ["changequote([, ])", "unsupported"],
  ["define(`f', `f')f", "limit of 200,000 macro calls"],
  ["define(`f', `incr(f)')f", "limit of 200 macro calls inside"],
  [`define(\`f', \`f(${"$1".repeat(600)})')f(.)`, "characters produced by macros"],
  ["forloop(i, 0, 2000000000, `')", "limit"],
  ["", "empty-file"],
])("errors, case %#", (text, expected) => {
  expect(errorsOf(() => parseParametrised(source(text), given())).map(summary)).toEqual([
    expect.stringContaining(expected),
  ]);
});
