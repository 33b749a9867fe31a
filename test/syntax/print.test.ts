import fc from "fast-check";
import { expect, test } from "vitest";
import { binary, conditional, globalRef, literal } from "../../src/model/build.js";
import type { Expr } from "../../src/model/expression.js";
import { Interpreter } from "../../src/semantics/interpreter.js";
import { BINARY_SPELLINGS } from "../../src/syntax/operators.js";
import { parseExpression } from "../../src/syntax/parse.js";
import { printExpression, printModel } from "../../src/syntax/print.js";
import { randomModel } from "../support/random-model.js";
import { runs } from "../support/seed.js";
import { parse, readsBack, shape, source } from "./support.js";

const small = parse(`int x = -5, y = 2; channel {byte, int} c[1];
  process P { byte k; state a, b; init a; trans a -> b { guard x < 1; sync c!{k, 2}; effect k = 1, y = k; }; }
  system async;`);

test("a random model is read back as it was lowered, without warnings about grouping", () => {
  fc.assert(
    fc.property(randomModel({ assertions: true, property: true }), (model) => {
      expect(readsBack(model, ({ code }) => expect(code).not.toBe("grouping"))).toBe(true);
    }),
    runs(150),
  );
});

const { expr: randomExpr } = fc.letrec<{ expr: Expr }>((tie) => ({
  expr: fc.oneof(
    { maxDepth: 4 },
    fc.constantFrom<Expr>(globalRef("x"), globalRef("y"), ...[0, 1, 3, -1, -(2 ** 31), 2 ** 31 - 1].map(literal)),
    fc.record({ kind: fc.constant("unary"), operator: fc.constantFrom("-", "~", "not"), operand: tie("expr") }),
    fc.tuple(tie("expr"), fc.constantFrom(...BINARY_SPELLINGS.values()), tie("expr")).map((parts) => binary(...parts)),
    fc.tuple(tie("expr"), tie("expr"), tie("expr")).map((parts) => conditional(...parts)),
  ),
}));

test("a printed expression has the same value, and the same run-time error", () => {
  const interpreter = new Interpreter(small);
  const value = (expr: Expr) => shape(interpreter.evaluate(expr, interpreter.initial));
  fc.assert(
    fc.property(randomExpr, (expr) => {
      const text = printExpression(expr);
      const warn = () => expect.unreachable(text);
      expect(text).not.toMatch(/--|![^=]|\n/);
      expect(value(parseExpression(source(text), small, { warn }))).toBe(value(expr));
    }),
    runs(2000),
  );
});

test.each([
  ["x || y && 1", "(x or y) and 1"],
  ["x | y & 1", "(x | y) & 1"],
  ["((x + y)) + (1 * 2) - (x - y)", "x + y + 1 * 2 - (x - y)"],
  ["!x == 1 && !(y) && -(-x)", "(not x) == 1 and not y and -(-x)"],
  ["x ^ -(1)", "x ^ -(1)"],
])("%s prints as %s", (text, printed) => expect(printExpression(parseExpression(source(text), small))).toBe(printed));

test("notes and annotations stay comments, whatever they hold", () => {
  const nasty = "a */ b\rbyte z;\u2028system async; \\";
  const text = printModel({ ...small, notes: [nasty], overflow: "wrap" }, () => `${nasty}\nint w;`);
  expect(shape(parse(text))).toBe(shape(parse(printModel({ ...small, overflow: "wrap" }))));
  expect(text).not.toMatch(/\\\n|system async.*system async/s);
  expect(text).toMatch(/^\/\/ a \*\/ b\n.*--overflow wrap.*\}; \/\/ a \*\/ b /s);
});

test("acceptance sets are not dropped in silence", () => {
  expect(() => printModel({ ...small, acceptance: [{ name: "f", states: literal(1) }] })).toThrow("Acceptance");
});
