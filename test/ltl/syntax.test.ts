import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { classify, withAutomaton, withMonitor } from "../../src/ltl/attach.js";
import { atoms, type Formula, hasNext } from "../../src/ltl/formula.js";
import { parseFormula, parseLtlFile } from "../../src/ltl/parse.js";
import { printFormula, printLtlFile } from "../../src/ltl/print.js";
import { type Diagnostic, InputError } from "../../src/model/diagnostic.js";
import { locate } from "../../src/model/source.js";
import { parseModel } from "../../src/syntax/parse.js";
import { printExpression } from "../../src/syntax/print.js";
import { source } from "../support/dve.js";
import { randomModelWithFormula } from "../support/random-formula.js";
import { runs } from "../support/seed.js";
import { reachesError, stateGraph } from "../support/state-graph.js";

const model = parseModel(
  source(`byte a, b, c, x, y, i, arr[2], atom_1;
    process P { byte v, w[2]; state s, t, Q; init s; trans s -> t { effect i = 2; }, t -> s { effect i = 0; }; }
    process Q { state s; init s; }
    system async;`),
);
const awkward = parseModel(
  source(`byte F, U, X[2], x, GF, Fx;
    process G { byte W; state R, s; init s; } process R { state F; init F; } system async;`),
);

const show = (formula: Formula) => printFormula(formula, (expr) => `{${printExpression(expr)}}`);

function read(text: string, within = model) {
  const warnings: string[] = [];
  return { shown: show(parseFormula(source(text), within, ({ code }) => warnings.push(code)).formula), warnings };
}

function refusal(action: () => unknown): Diagnostic {
  try {
    action();
  } catch (thrown) {
    if (thrown instanceof InputError) return thrown.diagnostics[0];
    throw thrown;
  }
  throw new Error("The input was accepted.");
}

describe("a formula with DVE atoms", () => {
  test.each([
    ["G (P.s -> F P.t)", "G ({P.s} -> F {P.t})"],
    ["[] (x + y < 2)", "G {x + y < 2}"],
    ["G x < 2", "G {x < 2}"],
    ["G (x + y) * 2 < 4 U a", "G {(x + y) * 2 < 4} U {a}"],
    ["P->v -> <> P->w[x]==1", "{P->v} -> F {P->w[x] == 1}"],
    ["P.Q->F a", "{P.Q} -> F {a}"],
    ["a->b", "{a imply b}"],
    ["G !(P.s and Q.s)", "G {not (P.s and Q.s)}"],
    ["not G a or X b", "!G {a} || X {b}"],
    ["GF P.s", "G F {P.s}"],
    ["GFP.s", "G F {P.s}"],
    ["G(a imply F b and c)", "G ({a} -> (F {b} && {c}))"],
    ["a W b && (a R b) && (a V -x < 0)", "({a} W {b}) && ({a} R {b}) && ({a} R {-x < 0})"],
    ["F a <-> G !b", "F {a} <-> G {not b}"],
    ["G (i < 2 && arr[i] == 0)", "G {i < 2 and arr[i] == 0}"],
    ["F true /* soon */", "F {1}"],
  ])("%s", (text, shown) => expect(read(text)).toEqual({ shown, warnings: [] }));

  test.each([
    ["G !x == 1", "G {(not x) == 1}", "ambiguous-atom"],
    ["G not (x) + 1", "G {(not x) + 1}", "ambiguous-atom"],
    ["F a || b && c", "(F {a} || {b}) && {c}", "grouping"],
    ["a && b U c", "{a and b} U {c}", "grouping"],
    ["a -> F b -> c", "({a} -> F {b}) -> {c}", "grouping"],
    ["a U b U c", "({a} U {b}) U {c}", "grouping"],
  ])("%s has a warning", (text, shown, code) => expect(read(text)).toEqual({ shown, warnings: [code] }));

  test.each([
    ["G G.R", "G {G.R}"],
    ["F F", "F {F}"],
    ["G (F == 1 -> F R.F)", "G ({F == 1} -> F {R.F})"],
    ["G->W R R.F", "{G->W} R {R.F}"],
    ["x U U", "{x} U {U}"],
    ["X X[0] W X", "X {X[0]} W {X[0]}"],
    ["GF GF", "G F {GF}"],
    ["G Fx", "G {Fx}"],
    ["G !F x", "G !F {x}"],
  ])("%s tells names from operators", (text, shown) => expect(read(text, awkward)).toEqual({ shown, warnings: [] }));

  test.each([
    ["", "syntax", 1],
    ["G", "syntax", 2],
    ["G (a", "syntax", 5],
    ["G a)", "syntax", 4],
    ["a b", "syntax", 3],
    ["G U a", "syntax", 3],
    ["G x = 1", "syntax", 5],
    ["G (x + )", "syntax", 7],
    ["G (a → b)", "typographic-character", 6],
    ["F P.u", "unknown-state", 5],
    ["F P->a", "unknown-variable", 6],
    ["G Flag", "unknown-variable", 3],
    ["(".repeat(300) + "a" + ")".repeat(300), "limit", 201],
    ["X ".repeat(50_000) + "a", "limit", 1],
  ])("bad formula %# is refused at its place", (text, code, column) => {
    const found = refusal(() => read(text));
    expect([found.code, locate(found.position!).column]).toEqual([code, column]);
  });

  test("its atoms and its use of X are found", () => {
    const { formula } = parseFormula(source("G (a && b -> X c)"), model);
    expect(atoms(formula).map((expr) => printExpression(expr))).toEqual(["a and b", "c"]);
    expect([hasNext(formula), hasNext(parseFormula(source("a U b"), model).formula)]).toEqual([true, false]);
  });
});

describe("a .ltl file", () => {
  const readFile = (text: string) => parseLtlFile(source(text), model).map(({ formula }) => show(formula));
  const FILE =
    "Notes.\r\n#define one x==1\r\n  #define both (one && P.s) // why\n# a comment\n#property GFone\n#property !one U Oboth*y==2\n";

  test("substitutes trees, also into other definitions", () => {
    expect(readFile(FILE)).toEqual(["G F {x == 1}", "({not (x == 1)} U X {x == 1 and P.s}) && {y == 2}"]);
  });

  const doubling = Array.from({ length: 40 }, (_, i) => `#define d${i + 1} d${i} + d${i}\n`).join("");
  test.each([
    ["#define p a\n", "no-property", 1],
    ["#property F a\n#propery G a", "unknown-directive", 2],
    ["#property F a\n#propertyGFa", "unknown-directive", 2],
    ["#define cs a\n#property G cz", "unknown-atom", 2],
    ["#property G P.s", "syntax", 1],
    ["#property", "syntax", 1],
    ["#property G not a", "syntax", 1],
    ["#define p\n#property G p", "syntax", 1],
    ["#define p a\n#define p b\n#property G p", "duplicate-atom", 2],
    ["#define p q\n#define q p\n#property G p", "circular-atom", 2],
    [`#define d0 a\n${doubling}#property G d40`, "limit", 11],
  ])("bad file %# is refused at its line", (text, code, line) => {
    const found = refusal(() => readFile(text));
    expect([found.code, locate(found.position!).line]).toEqual([code, line]);
  });

  test("is read back as printed, without a warning", () => {
    const roundTrip = fc.property(randomModelWithFormula({}, { depth: 4 }), ({ model, formula }) => {
      const [back] = parseLtlFile(source(printLtlFile([formula], model)), model, ({ message }) => expect.fail(message));
      expect(show(back.formula)).toBe(show(formula));
      const inline = printFormula(formula, (expr) => `(${printExpression(expr)})`);
      // On the command line, ^ is DVE's operator.
      if (!inline.includes("^")) expect(read(inline, model).shown).toBe(show(formula));
    });
    fc.assert(roundTrip, runs(150));
  });

  test("is printed with names that the model lacks", () => {
    const { formula } = parseFormula(source("G (x == 1 -> F x == 1)"), model);
    expect(printLtlFile([formula], model)).toBe("#define atom_1_2 (x == 1)\n\n#property G (atom_1_2 -> F atom_1_2)\n");
  });

  test("with random damage is read or refused, and so is a formula", () => {
    const pieces = fc.constantFrom(..."GFXUR()[]!-<>&|=.#\n aP1é".split(""), "", "->", "not ", "/*");
    const edits = fc.array(fc.tuple(fc.nat(), fc.nat(2), pieces), { minLength: 1, maxLength: 3 });
    const survives = fc.property(edits, fc.boolean(), (some, file) => {
      const text = some.reduce(
        (old, [at, cut, piece]) => old.slice(0, at % old.length) + piece + old.slice((at % old.length) + cut),
        file ? FILE : "G (P->w[i] + 1 < 2 -> !(P.s U F (not a or b)))",
      );
      try {
        const found = file ? parseLtlFile(source(text), model) : [parseFormula(source(text), model)];
        for (const { formula } of found) withAutomaton(model, formula);
      } catch (thrown) {
        expect(thrown).toBeInstanceOf(InputError);
        expect((thrown as InputError).diagnostics[0].position).toBeDefined();
      }
    });
    fc.assert(survives, runs(800));
  });
});

describe("the automaton of a negated formula", () => {
  const formulaOf = (text: string) => parseFormula(source(text), model).formula;

  test.each([
    ["G (a -> F b)", 2, 0],
    ["GF a", 2, 0],
    ["F a", 1, 0],
    ["a U b", 2, 0],
    ["FG a", 1, 1],
    ["GF a || GF b", 2, 0],
    ["(GF a && GF b) -> GF c", 2, 2],
    ["G (a -> F b) && G (a -> F b)", 2, 0],
    ["G a || F !a", 1, 0],
  ])("%s has %i states and %i further sets", (text, states, sets) => {
    const { property, acceptance } = withAutomaton(model, formulaOf(text));
    expect([property!.states.length, acceptance.length]).toEqual([states, sets]);
  });

  test.each(["G (a -> F b)", "GF a", "G (a -> X b)", "G a && GF b"])("%s waits in its initial state", (text) => {
    const { initial, transitions } = withAutomaton(model, formulaOf(text)).property!;
    expect(transitions.filter(({ from, to, guard }) => from === initial && to === initial && !guard)).toHaveLength(1);
  });

  test.each([
    ["G (a -> b)", "invariant"],
    ["!F a", "invariant"],
    ["a W b", "safety"],
    ["G (a -> X G b)", "safety"],
    ["a", "safety"],
    ["a U b", "liveness"],
    ["GF a -> G b", "liveness"],
  ])("%s is of the kind %s", (text, kind) => expect(classify(formulaOf(text)).kind).toBe(kind));

  test.each([
    "G (i < 2 && arr[i] == 0 || X i < 2)",
    "G (X a && i < 2 && arr[i] == 0)",
    "G (i >= 2 || X a || arr[i] == 1)",
    "G !(i < 2 -> (arr[i] == 0 && X a))",
  ])("%s keeps the test that protects its index", (text) => {
    expect(reachesError(stateGraph(withMonitor(model, formulaOf(text)))!)).toBe(false);
  });

  test("an unprotected index is a run-time error", () => {
    expect(reachesError(stateGraph(withAutomaton(model, formulaOf("FG arr[i] == 0")))!)).toBe(true);
  });

  const series = (length: number, part: (i: number) => string, operator: string) =>
    Array.from({ length }, (_, i) => part(i)).join(operator);

  test("stays at two states under 100 assumptions", () => {
    const formula = formulaOf(`(${series(100, (i) => `GF x == ${i}`, " && ")}) -> GF a`);
    expect(withAutomaton(model, formula).property!.states).toHaveLength(2);
  });

  test.each([
    series(30, (i) => `G x == ${i}`, " || "),
    series(30, (i) => `F x == ${i}`, " <-> "),
    `F (a && ${"X ".repeat(30)} b)`,
  ])("exponential case %# is refused", (text) => {
    expect(refusal(() => classify(formulaOf(text))).code).toBe("formula-too-large");
  });
});
