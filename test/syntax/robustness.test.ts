import fc from "fast-check";
import { describe, expect, test } from "vitest";
import type { Model } from "../../src/model/model.js";
import { Interpreter } from "../../src/semantics/interpreter.js";
import { decodeSource } from "../../src/syntax/decode.js";
import { formatSource } from "../../src/syntax/format.js";
import { LIMITS } from "../../src/syntax/limits.js";
import { parseParametrised } from "../../src/syntax/mdve/parse.js";
import { parseModel } from "../../src/syntax/parse.js";
import { Dice, randomDice } from "../support/random-model.js";
import { errorsOf, parse, readsBack, source } from "./support.js";

const PLAIN = `const byte N = 2; int a[N] = {1, -N}, x = a[0]; channel c; channel {byte, int} q[2];
process P { const byte K = 1; byte k = K; state s, t; init s; commit t; assert s: k < 3; trans
  s -> t { guard not Q.s and (x + 1) % N == 0; sync c!k; effect a[k] = x; }, /* back */ -> s { sync q!{1, x}; }; }
process Q { state s; init s; trans s -> s { guard P->k; sync c?a[x]; }, s -> s { sync q?{x, a}; }; }
process L { state s; init s; accept s; trans s -> s { guard P.t; }; } // never
system async property L;`;

const MACROS = `default(N, 2) queue(w, N) async_channel(c) bool b[eval(N * 2)]; dnl note
define(Node, \`process P_$1 { state s; init s; trans myloop(j, 0, $1, \`s -> s { guard ifelse(j, 0, full(w), b[j]); }', \`,'); }')
forloop(i, 0, decr(N), \`Node(i) ') system async;`;

const PIECE = /\w+|->|\s+|\S/g;
const ODD = ["(", "{", "[", "/*", "`", "'", "$", "\0", "\ud800", "😀", "99999999999", "__proto__", "constructor", "=>"];

function mutate(text: string, dice: Dice) {
  const pieces = [...text.match(PIECE)!];
  dice.list(1, 3, () => {
    const inserted = dice.list(0, 1, () => dice.pick(dice.chance(0.2) ? ODD : pieces));
    pieces.splice(dice.below(pieces.length), dice.chance(0.05) ? 40 : dice.below(2), ...inserted);
  });
  return pieces.join("");
}

/** Whatever is accepted can be run and printed. */
function exercise(model: Model) {
  const interpreter = new Interpreter(model);
  for (const step of interpreter.steps(interpreter.initial)) interpreter.fire(interpreter.initial, step);
  expect(errorsOf(() => expect(readsBack(model)).toBe(true))).toEqual([]);
}

function expectPlaced(text: string, action: () => void) {
  for (const { position } of errorsOf(action)) {
    if (position) expect(position.source.text === text && position.offset <= text.length).toBe(true);
  }
}

describe("a mutated file gives a model or a diagnostic", () => {
  const check = (numRuns: number, run: (dice: Dice) => void) =>
    fc.assert(
      fc.property(randomDice, (tape) => run(new Dice(tape))),
      { numRuns },
    );

  test("DVE", () =>
    check(300, (dice) => {
      const text = mutate(PLAIN, dice);
      expectPlaced(text, () => exercise(parse(text)));
      expectPlaced(text, () => formatSource(source(text)));
    }));

  test("with macros", () =>
    check(200, (dice) => {
      const text = mutate(MACROS, dice);
      expectPlaced(text, () => exercise(parseParametrised(source(text), new Map())));
    }));

  test("as bytes", () =>
    check(150, (dice) => {
      const bytes = Buffer.from(PLAIN, dice.pick(["utf8", "utf16le"] as const));
      dice.list(1, 4, () => (bytes[dice.below(bytes.length)] = dice.below(256)));
      errorsOf(() => exercise(parseModel(decodeSource("m", bytes.subarray(dice.below(2))))));
    }));
});

describe("limits", () => {
  const model = (guard: string, globals = "") =>
    `byte x, a[1]; ${globals} process P { state s; init s; trans s -> s { guard ${guard}; }; } system async;`;
  const nested = (open: string, close: string) => (n: number) => model(open.repeat(n - 2) + "x" + close.repeat(n - 2));
  const arrays = (n: number) =>
    Array.from({ length: 10 }, (_, i) => `byte v${i}[${Math.ceil((n - 10) / 10)}];`).join("");

  test.each<[keyof typeof LIMITS, (n: number) => string]>([
    ["nesting", nested("(x + ", ")")],
    ["nesting", nested("a[", "]")],
    ["expressionDepth", (n) => model("x" + " + x".repeat(n))],
    ["expressionDepth", (n) => model("~".repeat(n) + "x")],
    ["arraySize", (n) => model("1", `byte v[${n}];`)],
    ["channelCapacity", (n) => model("1", `channel {byte} q[${n}];`)],
    ["stateSize", (n) => model("1", arrays(n))],
  ])("%s, case %#: works at the limit, and is refused past it", (limit, make) => {
    const { most } = LIMITS[limit];
    exercise(parse(make(most)));
    formatSource(source(make(most)));
    for (const size of [most + 1, most * 50]) expect(errorsOf(() => parse(make(size)))[0].code).toBe("limit");
  });

  test("errors are cut off at twenty", () => {
    expect(errorsOf(() => parse(model(Array(100).fill("y").join("+"))))).toHaveLength(20);
    expect(errorsOf(() => parse(model("/* ".repeat(50_000))))).toMatchObject([{ code: "open-comment" }]);
  });
});
