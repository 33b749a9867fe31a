import { describe, expect, test } from "vitest";
import { locate } from "../../src/model/source.js";
import { Interpreter } from "../../src/semantics/interpreter.js";
import { parseExpression, parseModel } from "../../src/syntax/parse.js";
import { errorsOf, parse, source, summary } from "./support.js";

const GLOBALS = "byte x, v[2] = {7, 8}; const int K = -3; channel c; channel {byte} q[2];";
const around = (edge: string, rest = "system async;") =>
  `${GLOBALS}\nprocess P { byte count; state idle, busy; init idle; trans\nidle -> busy { ${edge} };\n}\n${rest}`;
const never = (edge: string) =>
  `process N { byte k; state n; init n; trans n -> n { ${edge} }; } system async property N;`;
const errors = (text: string) => errorsOf(() => parse(text)).map(summary);

function warnings(text: string) {
  const found: string[] = [];
  parseModel(source(text), ({ code }) => found.push(code));
  return found;
}

describe("expressions", () => {
  const model = parse(around("", never("")));
  const interpreter = new Interpreter(model);

  test.each([
    ["1 or 0 and 0", 0],
    ["1 | 2 & 4", 0],
    ["0 imply 0 imply 0", 0],
    ["not 1 == 2", 0],
    ["1 << 1 + 1", 4],
    ["10 - 3 - 2", 5],
    ["2 + 3 * 4 < 15 == 1", 1],
    ["1 - -1", 2],
    ["-~!0", 2],
    ["v + v[1] + K", 12],
    ["P.idle + P.busy + P->count + true + 010", 12],
  ])("%s is %d", (text, value) => {
    expect(interpreter.evaluate(parseExpression(source(text), model), interpreter.initial)).toBe(value);
  });

  test.each([
    ["count", "1:1 unknown-variable: there is no variable 'count' (did you mean 'P->count'?)"],
    ["P.bsuy", "1:3 unknown-state: process P has no state 'bsuy' (did you mean 'busy'?)"],
    ["P.count", "1:3 wrong-kind: 'count' is a variable, not a state (did you mean 'P->count'?)"],
    ["N.n", "1:1 reads-property: N is the property process, which nothing else can read"],
    ["x = 1", "1:3 syntax: expected an operator or the end of the input, but found '=' (to compare, write ==)"],
    [
      "x == 1 -> x",
      "1:8 syntax: expected an operator or the end of the input, but found '->' (in DVE, implication is written imply)",
    ],
    ["x +", "1:4 syntax: expected an expression, but found the end of the input"],
    ["", "1:1 syntax: expected an expression, but found the end of the input"],
  ])("%s is refused", (text, message) => {
    expect(errorsOf(() => parseExpression(source(text), model)).map(summary)).toEqual([message]);
  });

  test("a stretch keeps its place in the source", () => {
    const text = "😀 first line\n#define a x == y;";
    const [{ position }] = errorsOf(() =>
      parseExpression(source(text), model, { offset: text.indexOf("x ="), length: 6 }),
    );
    expect(locate(position!)).toMatchObject({ line: 2, column: 16 });
  });
});

describe("a model", () => {
  test("resolves names, the inner one first", () => {
    const { processes } = parse(
      "byte x, y; process P { byte x; state s; init s; trans s -> s { effect x = y; }; } system async;",
    );
    expect(processes[0].transitions[0].effect).toMatchObject([
      { target: { process: "P", name: "x" }, value: { process: undefined, name: "y" } },
    ]);
  });

  test("numbers its transitions, and fills in omitted sources", () => {
    const { processes } = parse("process P { state a, b; init a; trans b -> a {}, -> b {}; } system async;");
    expect(processes[0].transitions).toMatchObject([
      { from: "b", to: "a", origin: { kind: "user", process: "P", transition: 1 } },
      { from: "b", to: "b", origin: { kind: "user", process: "P", transition: 2 } },
    ]);
  });

  test("computes sizes and initial values", () => {
    const { variables } = parse(
      "const byte N = 2; int a[N + 1] = {-N}, b = a[0] * 3; process P { state s; init s; } system async;",
    );
    expect(variables.map(({ initial }) => initial)).toEqual([[2], [-2, 0, 0], [-6]]);
  });
});

describe("errors", () => {
  test.each([
    [around("guard x == 1 effect x = 2;"), "3:29 syntax: expected ';' or an operator, but found 'effect'"],
    [around("effect x = 2; guard x;"), "3:30 syntax: expected '}', but found 'guard' (the order is guard"],
    [around("gaurd x;"), "but found 'gaurd' (did you mean 'guard'?)"],
    [around("effect x++;"), "(DVE has no ++: write x = x + 1)"],
    [around("effect x == 1;"), "(to assign, write =)"],
    [around("guard x = 1;"), "(to compare, write ==)"],
    [around("effect cuont = 1;"), "3:23 unknown-variable: there is no variable 'cuont' (did you mean 'count'?)"],
    [around("effect K = 1;"), "not-assignable: the constant 'K'"],
    [around("effect x[0] = 1;"), "not-an-array"],
    [around("effect x = 2147483648;"), "number-range"],
    [around("sync x!;"), "'x' is a variable, not a channel"],
    [around("sync q!{1, 2};"), "channel q carries 1 value on line 1, but 2 here"],
    [around("sync c?x + 1;"), "not-assignable"],
    [around("guard x ≤ 1;"), "3:24 typographic-character: '≤' is a typographic sign"],
    [around("guard x @ 1;"), "3:24 stray-character"],
    [around("/* open"), "3:16 open-comment"],
    [around("", "system sync;"), "unsupported: synchronous systems"],
    [around("", ""), "4:2 syntax: expected 'process' or 'system', but found the end of the input"],
    [around("", "byte late; system async;"), "(globals stand before the first process)"],
    [around("", "system async property Q;"), "there is no process 'Q'"],
    [around("", "system async property P;"), "no-system"],
    [around("guard N.n;", never("")), "reads-property"],
    [around("", never("effect x = 1;")), "the property process cannot assign the global 'x'"],
    [around("", never("sync c!;")), "property-sync"],
    [around("", never("sync c?k;")), "property-sync"],
    [around("guard Q->k;", "process Q { byte k; state s; init s; } system async;"), "forward-reference"],
    [around("", "process x { state s; init s; } system async;"), "'x' is already the name of a variable"],
    ["process P { state s; init s; accept muller (s); } system async;", "unsupported: muller acceptance"],
    ["process P { state s; init s; trans s => { s:1 }; } system async;", "unsupported: probabilistic"],
    ["process P { state s; accept s; } system async;", "has no initial state"],
    ["process P { state s; init s; trans -> s {}; } system async;", "needs a source state"],
    ["byte state; process P { state s; init s; } system async;", "('state' is a reserved word)"],
    ["byte n = 2, a[n]; process P { state s; init s; } system async;", "'n' is not a constant"],
    ["byte n = 1 / 0; process P { state s; init s; } system async;", "division by zero"],
    ["byte n = 256; process P { state s; init s; } system async;", "256 does not fit byte"],
    ["process P { state s; init s; trans s -> s {}\ns -> s {}; } system async;", "1:45 syntax: expected "],
    ["byte x\nprocess P { state s; init s; } system async;", "1:7 syntax"],
  ])("case %#", (text, expected) => {
    expect(errors(text)).toEqual([expect.stringContaining(expected)]);
  });

  test("come several at a time, in source order", () => {
    expect(errors(around("guard a; sync d!; effect b = P.z;")).map((line) => line.split(":", 2).join(":"))).toEqual([
      "3:22 unknown-variable",
      "3:30 unknown-channel",
      "3:41 unknown-variable",
      "3:47 unknown-state",
    ]);
  });

  test("of syntax come one for each mistake", () => {
    const text = `byte x;
      process P { state a, b; init a; trans
        a -> b { guard x == ; effect x = 1; },
        b -> a { effect x = 0 },
        b -> b { guard x > 0 and (x < 2; },
        a -> a { effect x = 1; };
      }
      process Q { state a b; init a; }
      system async;`;
    expect(errors(text).map((line) => parseInt(line))).toEqual([3, 4, 5, 8]);
  });
});

test.each([
  [around("guard x || x && x;"), ["grouping"]],
  [around("guard x | x & x;"), ["grouping"]],
  [around("guard x && x || x; effect x = (x | x) & x;"), []],
  [around("sync q!x; effect x = 0;"), ["transfer-order"]],
  [around("sync q?x; effect count = x;"), ["transfer-order"]],
  [around("sync q!x; effect count = x;"), []],
  [around("sync c?x; effect count = x;"), []],
  ["byte a[1] = {1, 2}; process P { state s; init s; } system async;", ["surplus-initialiser"]],
  ["byte a[1] = {1, 0}; process P { state s; init s; } system async;", []],
  ["process P { state s; init s; accept s; } system async;", ["idle-accept"]],
])("warnings, case %#", (text, codes) => expect(warnings(text)).toEqual(codes));
