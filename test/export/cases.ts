// Models for DiVinE and LTSmin. test/peers gives them to the real tools, and rules.test.ts holds them against their rules.
import fc from "fast-check";
import { parse, type Request } from "../../src/index.js";
import type { Formula } from "../../src/ltl/formula.js";
import * as ltl from "../../src/ltl/parse.js";
import { printLtlFile } from "../../src/ltl/print.js";
import type { Diagnostic } from "../../src/model/diagnostic.js";
import type { Model } from "../../src/model/model.js";
import { printTransformed } from "../../src/pipeline/print.js";
import { readRequest } from "../../src/pipeline/request.js";
import { transform } from "../../src/pipeline/transform.js";
import { line } from "../support/dve.js";
import { randomModelWithFormula } from "../support/random-formula.js";
import { stateGraph } from "../support/state-graph.js";

export interface Case {
  name: string;
  model: Model;
  request?: Request & { depth?: number };
  formula?: Formula;
  /** Leave the formula to `divine combine`. */
  separate?: boolean;
  /** Where it is known beforehand. */
  verdict?: "holds" | "violated";
  warnings?: string[];
}

export function transformed({ model, request = {}, formula, separate }: Case) {
  const [source, read, options] = readRequest("transform", { model }, request, ltl);
  const position = { source: { name: "", text: "" }, offset: 0, length: 0 };
  const specification = formula ? { ...read, formulas: [{ text: "", formula, position }] } : read;
  const result = transform(source, specification, { ...options, depth: request.depth, separateFormulas: separate });
  return { ...result, specification };
}

export async function exported(some: Case) {
  const result = transformed(some);
  const warnings: Diagnostic[] = [];
  const dve = await printTransformed(result, "dve", result.specification, {
    onWarning: (warning) => warnings.push(warning),
  });
  const ltl = some.separate ? printLtlFile(result.formulas, result.model) : undefined;
  return { dve, ltl, warnings: warnings.map(({ code }) => code) };
}

function corner(name: string, text: string, more: Partial<Case> = {}, overflow?: "wrap"): Case {
  return { name, model: parse(text.includes("system") ? text : `${text} system async;`, { overflow }), ...more };
}

const holds = (ltl: string, request: Case["request"] = {}) => ({
  request: { ...request, ltl: [ltl] },
  verdict: "holds" as const,
});

const TOGGLE = `byte on; ${line("P", ["effect on = 1;", "effect on = 0;"])}`;
const MAILBOX = `byte got; channel {byte} box[2]; ${line("S", ["effect m = 5;", "sync box!m;"], { locals: "byte m;" })}
  ${line("R", ["sync box?got;", "guard got == 5;"])}`;
const BITS = Array.from({ length: 24 }, (_, i) => `(n >> ${i % 5})`).join(" ^ ");
const LONG = "n".repeat(70);

export const CORNERS: Case[] = [
  corner(
    "several readers of a local",
    `${line("A", ["effect v = 1;"], { locals: "byte v;" })} ${line("B", ["guard A->v;"])} ${line("C", ["guard A->v;"])}`,
    holds("F (B.s1 && C.s1 && A->v == 1)"),
  ),
  corner(
    "a local array in a formula",
    line("P", ["effect a[1] = 3;"], { locals: "byte a[2];" }),
    holds("F P->a[1] == 3"),
  ),
  corner("imply and ^ in a formula", TOGGLE, holds("G (P.s1 imply (on ^ 3) == 2)")),
  corner("a long chain of ^", `int n = 21, r; ${line("P", [`effect r = ${BITS};`])}`, holds("F r == 24")),
  corner("a formula that is always true", TOGGLE, holds("true")),
  corner("a formula that is never true", TOGGLE, { request: { ltl: ["false"] }, verdict: "violated" }),
  corner(
    "negative operands of connectives",
    `int n = -2; ${line("P", ["guard 1 and n;", "guard 0 or n;", "guard 1 imply n;", "guard n;"])}`,
    holds("F P.s4"),
  ),
  corner("a remainder by zero", `byte z, r; ${line("P", ["effect r = 7 % (z + 4);", "effect r = 7 % z;"])}`),
  corner(
    "long shifts",
    `byte k = 33; ${line("P", ["guard (1 << k) == 2 and (1 << 34) == 4 and (8 >> -31) == 4;"])}`,
    holds("F P.s1"),
  ),
  corner(
    "constants",
    `const byte t = 1, abs[2] = {4, 5}, FILE = 2, N = 3; const int M[20] = {-32768, 1};
    ${line("P", ["guard t + abs[1] + FILE + N + K + M[1] + M[19] == 14 and M[0] < 0;"], { locals: "const byte K = 2;" })}`,
    holds("F P.s1"),
  ),
  corner("a bad index into a constant", `const byte T[2] = {1, 2}; byte i = 2; ${line("P", ["effect i = T[i];", ""])}`),
  corner("a send whose value is then reset", MAILBOX, holds("F R.s2", { reduce: ["dead"] })),
  corner("a receive into a buffered global", MAILBOX, holds("F R.s2", { memory: "tso" })),
  corner(
    "a receive into a mirrored local",
    `channel {byte} c[1]; ${line("S", ["sync c!4;"])} ${line("R", ["sync c?a[1];"], { locals: "byte a[2];" })}`,
    holds("F R->a[1] == 4"),
  ),
  corner(
    "transfers that feel the order",
    `byte i, a[3]; channel {byte, int} c[2]; ${line("S", ["sync c!{S.s0 + 257, 9};", "sync c!{2, i + 65536}; effect i = 0;"])}
    ${line("R", ["guard S.s2; sync c?{i, a[i]};", "sync c?{i, a[i]}; effect a[2] = i;"])}`,
    holds("F (a[0] == 9 && a[1] == 0 && a[2] == 2)"),
  ),
  corner(
    "the cast of a rendezvous",
    `int n = 300, r; channel {byte} c[0]; ${line("S", ["sync c!n;"])} ${line("R", ["sync c?r;"])}`,
    holds("F r == 44"),
  ),
  corner(
    "wrapping",
    `byte b = 255, r, q; int n = 32767; channel c; channel {int} d[1];
    ${line("S", ["effect b = b + 2, n = n + 2;", "sync c!n;", "sync d!n;"])} ${line("R", ["sync c?r;", "sync d?q;"])}`,
    holds("F (b == 1 && n == -32767 && r == 1 && q == 1)"),
    "wrap",
  ),
  ...[false, true].map((separate) =>
    corner(
      `reserved names${separate ? ", combined" : ""}`,
      `byte new, unix, EOF, a#b, a$b, q1, byte_t, stdin, __LINE__, LTL_property, ${LONG}; channel {byte} delete[1];
      process class { byte this; state linux, q2; init linux; trans linux -> q2 { sync delete!1; effect this = 1, new = 1, unix = 1, q1 = 1, a#b = 1, ${LONG} = 1; }; }
      ${line("q3", ["sync delete?for[0];"], { locals: "byte for[1];" })}`,
      { ...holds("F (q1 + unix + new + class->this + q3->for[0] + class.q2 == 6)"), separate },
    ),
  ),
  corner(
    "names that LTSmin has a use for",
    `byte group, var; ${line("action", ["effect out = 1;"], { locals: "byte out;" })} ${line("statement", ["effect var = 1;"])}`,
    holds("F var == 1"),
  ),
  corner(
    "a state named like a channel",
    `channel s1; ${line("P", ["sync s1!; effect Q = Q.s0;"], { locals: "byte Q;" })} ${line("Q", ["sync s1?;"])}`,
    holds("F P.s1"),
  ),
  corner("flush fairness in a formula apart", TOGGLE, { ...holds("F G (on == 0)", { memory: "pso" }), separate: true }),
  corner("no transitions", "process P { state s; init s; }", holds("G P.s")),
  corner("an invariant", TOGGLE, { request: { invariants: ["on < 2"] }, warnings: ["dropped-property"] }),
  corner("an embedded invariant", TOGGLE, holds("G (on < 2)", { invariants: ["on < 2"] })),
  corner("an assertion", "process P { state s; init s; assert s: 0; }", { warnings: ["dropped-property"] }),
  corner("deadlocks beside a formula", TOGGLE, {
    ...holds("F on", { deadlock: true }),
    warnings: ["dropped-property"],
  }),
  corner("a committed state", TOGGLE.replace("init s0;", "init s0; commit s1;"), {
    ...holds("F P.s2"),
    warnings: ["ltsmin-differs"],
  }),
  corner(
    "a property process with an effect",
    `${TOGGLE} process N { byte k; state n; init n; accept n; trans n -> n { guard k < 3; effect k = k + 1; }; } system async property N;`,
    { verdict: "holds", warnings: ["ltsmin-differs"] },
  ),
  corner(
    "a message that reads itself",
    `byte x = 1, y = 2; channel c; ${line("S", ["sync c!{y, x};"])} ${line("R", ["sync c?{x, y};"])}`,
    { ...holds("F (x == 2 && y == 2)"), warnings: ["ltsmin-differs"] },
  ),
  corner(
    "a wide value for a byte and an int",
    `int n = 300; byte b; channel c; ${line("S", ["sync c!n;", "sync c!n;"])} ${line("R", ["sync c?n;", "sync c?b;"])}`,
    { warnings: ["divine-differs"] },
    "wrap",
  ),
];

const VARIANTS: [string, Partial<Case>, formula?: boolean][] = [
  ["plain", {}],
  ["under pso", { request: { memory: "pso" } }],
  ["under tso", { request: { memory: "tso" } }],
  ["reduced", { request: { reduce: "auto" } }],
  ["reduced under pso", { request: { memory: "pso", depth: 2, reduce: "auto" } }],
  ["with a formula", {}, true],
  ["reduced under tso with a formula", { request: { memory: "tso", reduce: "auto" } }, true],
  ["with a formula and fairness", { request: { fair: true } }, true],
  ["with a formula apart", { separate: true }, true],
];

/** `divine compile` writes code for each pair of a transition and an edge of the property, and is slow on many. */
function isSmall(model: Model) {
  const pairs =
    model.processes.flatMap(({ transitions }) => transitions).length * (model.property?.transitions.length ?? 1);
  return pairs <= 200 && stateGraph(model, 1000) !== undefined;
}

/** So many of each variant. */
export function randomCases(count: number): Case[] {
  const drawn = fc.sample(randomModelWithFormula({}, { depth: 2 }), (10 + 3 * count) * VARIANTS.length).values();
  return VARIANTS.flatMap(([variant, more, withFormula]) => {
    const cases: Case[] = [];
    while (cases.length < count) {
      const { model, formula } = drawn.next().value!;
      const some = {
        name: `random model ${cases.length} ${variant}`,
        model,
        formula: withFormula ? formula : undefined,
        ...more,
      };
      if (stateGraph(model, 300) && isSmall(transformed({ ...some, separate: false }).model)) cases.push(some);
    }
    return cases;
  });
}
