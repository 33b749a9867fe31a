import { describe, expect, it } from "vitest";
import {
  check,
  type Diagnostic,
  explore,
  exportTo,
  type Model,
  parse,
  print,
  repair,
  transform,
  traverse,
} from "../../src/index.js";
import { parseFormula, parseLtlFile } from "../../src/ltl/parse.js";
import { formatSource } from "../../src/syntax/format.js";

const ALL = `//@ memory tso // as on x86
/*@ invariant g < 2
    deadlock; fair
    ltl G (P.a
      -> F P.b) */
byte x, /*@ ghost */ g, y[2]; /*@ ghost */ byte h, k;
process P {
  state a, b, end; init a;
  //@ end b, end
  //@ fence b
  trans
    a -> b { /*@ sfence, atomic x, y */ effect x = 1, y[0] = 1; },
    b -> a { //@ atomic *
      effect g = 1, x = 0; },
    a -> end { /*@ locked; membarrier */ };
}
system async;`;

const summary = ({ directives, variables, processes: [{ ends, transitions }] }: Model) => ({
  directives: directives?.map(({ kind, text }) => `${kind} ${text.replace(/\s+/g, " ")}`.trim()),
  ghosts: variables.filter(({ ghost }) => ghost).map(({ name }) => name),
  ends,
  orderings: transitions.flatMap(
    ({ orderings }) => orderings?.map((one) => Object.values(one).join(" ")).join(", ") ?? [],
  ),
});

const EXPECTED = {
  directives: ["memory tso", "invariant g < 2", "deadlock", "fair", "ltl G (P.a -> F P.b)"],
  ghosts: ["g", "h", "k"],
  ends: ["b", "end"],
  orderings: ["sfence, atomic x, atomic y", "fence, atomic x", "locked, membarrier"],
};

const model = (before: string, within = "", braces = "") =>
  `${before}\nbyte x;\nprocess P { byte v; state a, b; init a; ${within}\ntrans a -> b { ${braces} }; }\nsystem async;`;

describe("annotations", () => {
  it("are read, printed and formatted", () => {
    const formatted = formatSource({ name: "m", text: ALL });
    for (const text of [ALL, print(parse(ALL)), formatted]) expect(summary(parse(text))).toEqual(EXPECTED);
    expect(formatSource({ name: "m", text: formatted })).toBe(formatted);
  });

  it("follow a name that the printer changes", async () => {
    const text =
      "//@ invariant new == 0\nbyte new; process P { state a; init a; trans a -> a { /*@ atomic new */ effect new = 1; }; } system async;";
    expect((await check(parse(print(parse(text))))).properties[0].name).toBe("invariant my_new == 0");
  });

  it("have their macros expanded, with errors at their own line", async () => {
    const text = `define(N, 2) define(ENDS, \`a, b') define(ID, $1)\n//@ invariant x < N and nope\n//@param \`N\n${model("", "ID(//@ end ENDS\n)")}`;
    const expanded = parse(text, { name: "m.mdve" });
    expect(summary(expanded)).toMatchObject({ directives: ["invariant x < 2 and nope"], ends: ["a", "b"] });
    await expect(check(expanded)).rejects.toThrow("m.mdve:2:25: error: there is no variable 'nope'");
  });

  it("warn of an unknown word", () => {
    const warnings: Diagnostic[] = [];
    parse(model("//@ invarient x == 0\n/*@{*/"), { onWarning: (one) => warnings.push(one) });
    expect(warnings.map(({ code, hint }) => [code, hint])).toEqual([
      ["unknown-annotation", "did you mean 'invariant'?"],
      ["unknown-annotation", undefined],
    ]);
  });

  it.each(["m.dve", "m.mdve"])("warn in %s of a comment that is nearly one", (name) => {
    const warnings: Diagnostic[] = [];
    const text = model("// @ invariant x == 0\n/** @deadlock */ // @author end", "", "/* @ fence */");
    parse(text, { name, onWarning: (one) => warnings.push(one) });
    expect(warnings.map(({ code }) => code)).toEqual(Array(3).fill("unknown-annotation"));
  });

  it("state CTL formulas, which check decides, and which the other commands hand on or miss aloud", async () => {
    const text = model("//@ ctl EF P.b; ctl AG (P.b -> x == 1)", "", "effect x = 1;");
    const verdicts = async (subject: Model, request = {}) =>
      (await check(subject, request)).properties.map(({ name, verdict }) => `${name} ${verdict}`);
    const underSc = ["EF P.b holds", "AG (P.b -> x == 1) holds"];
    expect(await verdicts(parse(print(transform(parse(text)))))).toEqual(underSc);
    expect(await verdicts(parse(text), { memory: "tso", ctl: ["EF P.b", "AG P.a"] })).toEqual([
      "EF P.b holds",
      "AG (P.b -> x == 1) violated",
      "AG P.a violated",
    ]);
    const codes: string[] = [];
    const request = { memory: "tso", onWarning: ({ code }: Diagnostic) => codes.push(code) } as const;
    expect(transform(parse(text), request).directives).toEqual([]);
    expect((await repair(parse(text), { ...request, invariants: ["x < 2"] })).properties).toEqual(["invariant x < 2"]);
    expect(codes).toEqual(Array(4).fill("dropped-property"));
    await expect(check(parse(model("//@ ctl F P.b")))).rejects.toThrow(/:1:9: .* needs an A or an E/);
  });

  it.each([
    [model("", "//@ invariant x == 0"), "it goes outside processes"],
    [model("byte g; //@ ghost"), "before the declaration of a global"],
    [model("", "/*@ ghost */"), "before the declaration of a global"],
    [model("//@ fence"), "in a transition's braces"],
    [model("", "//@ locked"), "in a transition's braces"],
    [model("", "//@ end c"), "has no state 'c'"],
    [model("", "//@ end"), "needs a list of states"],
    [model("//@ memory arm"), "1:12: error: expected sc, tso or pso"],
    [model("//@ memory tso; memory pso"), "the memory is tso already"],
    [model("//@ deadlock free"), "nothing more after 'deadlock'"],
    [model("//@ ltl"), "needs a condition"],
    [model("", "", "/*@ atomic v */ effect v = 1;"), "does not write a shared variable 'v'"],
    [model("", "", "/*@ fence a */"), "nothing more after 'fence'"],
  ])("refuse %j", (text, message) => expect(() => parse(text)).toThrow(message));

  it("add up with the request, whose memory model wins", async () => {
    const names = async (request: object) => {
      const { memory, properties } = await check(parse(ALL), { threads: 1, ...request });
      return [memory, ...properties.map(({ name }) => name)];
    };
    expect(await names({ invariants: ["g<2"] })).toEqual([
      "tso",
      "invariant g < 2, no deadlock",
      expect.stringMatching(/^G/),
    ]);
    expect((await names({ memory: "sc", invariants: ["h == 0"] })).slice(0, 2)).toEqual([
      "sc",
      "invariant g < 2, invariant h == 0, no deadlock",
    ]);
    expect(await explore(parse(ALL), { memory: "sc" })).toEqual(await explore(parse(ALL.replaceAll("@", ""))));
  });

  it("outlive a transformation unless it carries them out", async () => {
    const kept = { directives: ["invariant g < 2", "deadlock"], ends: EXPECTED.ends };
    expect(summary(transform(parse(ALL)))).toEqual({ ...kept, ghosts: [], orderings: [] });
    expect(summary(transform(parse(ALL), { memory: "sc" }))).toEqual({ ...EXPECTED, ...kept });
    expect(await exportTo("dot", parse(ALL), { memory: "sc" })).toContain("locked, membarrier");
  });

  it("survive a pass that knows nothing of them, or are missed aloud", async () => {
    const forgetful = (old: Model): Model => ({
      ...traverse.mapProcesses(old, (process) => ({
        ...traverse.mapTransitions(process, (transition) => ({ ...transition, orderings: undefined })),
        ends: undefined,
      })),
      directives: undefined,
      variables: old.variables.map((variable) => ({ ...variable, ghost: undefined })),
    });
    const warnings: string[] = [];
    const result = transform(parse(ALL), {
      memory: "sc",
      passes: [forgetful],
      onWarning: ({ message }) => warnings.push(message),
    });
    expect(summary(result)).toMatchObject({
      directives: ["invariant g < 2", "deadlock"],
      ghosts: EXPECTED.ghosts,
      ends: EXPECTED.ends,
    });
    expect(warnings).toContain("forgetful has changed the number of 'locked' annotations from 1 to 0");
  });
});

it.each([
  [model("", "", "fence;"), "write /*@ fence */"],
  [model("", "", "effect x = 1; sfence;"), "write /*@ sfence */"],
  [model("", "", "effect x = 1, smp_mb();"), "write /*@ fence */"],
  [model("#define N 3"), "write const byte N"],
  [model('#include "lock.h"'), "a model is one file"],
  [model("", "", "}; b -> a {"), "a comma stands between transitions"],
  [model("", "", "effect x = 1; v = 2;"), "a comma stands between assignments"],
  [model("", "", "guard x; v = 2;"), "follow the word effect"],
  [model("", "", "effect x += 1;"), "DVE has no +="],
  [model("", "", "assert(x == 0);"), "assert CS: x == 0"],
  [model("", "", "effect assert(x == 0);"), "assert CS: x == 0"],
  [model("", "assert(x == 0);"), "assert CS: x == 0"],
  ["#include <pthread.h>\nint flag;\nint main(void) { return 0; }", "this looks like C"],
  [model("input N = 3;"), "DIVINE 3"],
  [model("").replace("P {", "P(const int id) {"), "DIVINE 3"],
  [model("").replace("system", "property ltl safe { G x }\nsystem"), "//@ ltl"],
  [`${model("")}\nproperty ltl safe { G x }`, "//@ ltl"],
])("has a hint for %j", (text, hint) => expect(() => parse(text)).toThrow(hint));

describe("the formulas of LTSmin and Spot", () => {
  const subject = parse(model("byte q[2];"));
  const bare = (value: unknown) =>
    JSON.parse(JSON.stringify(value, (key, part) => (key === "position" ? undefined : part)));
  const read = (text: string) => bare(parseFormula({ name: "f", text }, subject).formula);

  it.each([
    ['[](P == "a" -> <>(P != "a"))', "G (P.a -> F !P.a)"],
    ['G("x > 1" -> "P.a" & F"P.v == 2")', "G (x > 1 -> (P.a && F P->v == 2))"],
    ['"P == b" | "x & 1" U "q[0]"', "P.b || ((x & 1) U q[0])"],
    ["GF P.a & GF P.b => F x", "(GF P.a && GF P.b) -> F x"],
    ["GF P.a | GF P.b", "GF P.a || GF P.b"],
    ['<>(P == "b" && (x & 1) == q\\[1\\])', "F (P.b && (x & 1) == q[1])"],
  ])("%s is %s", (theirs, ours) => expect(read(theirs)).toEqual(read(ours)));

  it.each([
    ['# mutual\n[] (P == "a"\n  -> <> x)\n', ["G (P.a -> F x)"]],
    ['G "x < 2"\n\nF P.b\n', ["G x < 2", "F P.b"]],
  ])("stand bare in the file %j", (text, ours) => {
    expect(parseLtlFile({ name: "f.ltl", text }, subject).map(({ formula }) => bare(formula))).toEqual(ours.map(read));
  });

  it.each([
    ['"P.b" M "x == 0"', "holds"],
    ["P.b M P.a", "violated"],
    ["M == 1 M x == 0", "violated"],
  ])("may have a strong release: %s %s", async (formula, verdict) => {
    const ctl = formula.includes('"') ? "P.b M x == 0" : formula;
    const { properties } = await check(parse(model("byte M;")), { ltl: [formula], ctl: [`A[${ctl}]`, `E[${ctl}]`] });
    expect(properties.map((one) => one.verdict)).toEqual(Array(3).fill(verdict));
  });

  it("have their errors at their line", () => {
    expect(() => parseLtlFile({ name: "f.ltl", text: 'F x\nG P == "c"' }, subject)).toThrow(/f.ltl:2:.*no state 'c'/);
  });
});
