import { execFileSync } from "node:child_process";
import fc from "fast-check";
import { beforeAll, expect, test } from "vitest";
import { printPromela } from "../../src/export/promela.js";
import { withAutomaton } from "../../src/ltl/attach.js";
import type { Formula } from "../../src/ltl/formula.js";
import { parseFormula } from "../../src/ltl/parse.js";
import { binary, buildProcess, FALSE, not, TRUE } from "../../src/model/build.js";
import type { Expr } from "../../src/model/expression.js";
import type { Model, Transition } from "../../src/model/model.js";
import { parseModel } from "../../src/syntax/parse.js";
import { hasAcceptingCycle } from "../support/accepting-cycle.js";
import { corpusSource } from "../support/corpus.js";
import { randomModelWithFormula } from "../support/random-formula.js";
import { search } from "../support/search.js";
import { reachesError, stateGraph } from "../support/state-graph.js";
import { type Report, runSpinOnAll } from "./pan.js";

const NOTHING = { invariants: [], deadlock: false };
const LBT = { not: "!", X: "X", F: "F", G: "G", and: "&", or: "|", imply: "i", iff: "e", xor: "^", U: "U", R: "V" };

/** In lbt's prefix notation, which lacks W. */
function polish(formula: Formula, atoms: Expr[]): string {
  if (formula.kind === "atom") return `p${atoms.push(formula.expr) - 1}`;
  if (formula.kind === "prefix") return `${LBT[formula.operator]} ${polish(formula.operand, atoms)}`;
  const [a, b] = [polish(formula.left, atoms), polish(formula.right, atoms)];
  return formula.operator === "W" ? `V ${b} | ${a} ${b}` : `${LBT[formula.operator]} ${a} ${b}`;
}

/** The model with lbt's generalised automaton for the negation. Its sets of states become marks on their edges. */
function withLbtAutomaton(model: Model, formula: Formula): Model {
  const atoms: Expr[] = [];
  const words = execFileSync("lbt", { input: `! ${polish(formula, atoms)}`, encoding: "utf8", maxBuffer: 2 ** 28 })
    .split(/\s+/)
    .reverse();
  const next = () => words.pop()!;
  const list = <T>(read: (first: string) => T) => {
    const items = [];
    for (let word = next(); word !== "-1"; word = next()) items.push(read(word));
    return items;
  };
  const guard = (word = next()): Expr => {
    if (word === "&" || word === "|") return binary(guard(), word === "&" ? "and" : "or", guard());
    return word === "!" ? not(guard()) : word === "t" ? TRUE : atoms[Number(word.slice(1))];
  };
  const [size, sets] = [Number(next()), Number(next())];
  const setIds: string[] = [];
  const states = ["none"];
  const transitions: Transition[] = [];
  let initial = "none";
  while (states.length <= size) {
    const from = next();
    states.push(from);
    if (next() === "1") initial = from;
    const marks = list((id) => (setIds.includes(id) ? setIds.indexOf(id) : setIds.push(id) - 1));
    transitions.push(
      ...list((to): Transition => ({ from, to, guard: guard(), effect: [], marks, origin: { kind: "generated" } })),
    );
  }
  return {
    ...model,
    property: buildProcess({ name: "Lbt", states, initial, accepting: states, transitions }),
    acceptance: Array.from({ length: sets }, (_, i) => ({ name: `set ${i}`, states: FALSE })),
  };
}

const random = fc
  .sample(randomModelWithFormula({ errors: false }), 300)
  .filter(({ model }) => stateGraph(model, 100))
  .map(({ model, formula }) => ({ ours: withAutomaton(model, formula), theirs: withLbtAutomaton(model, formula) }));

const peterson = parseModel(corpusSource("beem/models/peterson.1.dve"));
const ATOMS: Record<string, string[]> = {
  wait: ["P_0", "wait"],
  cs: ["P_0", "CS"],
  other: ["P_1", "CS"],
  idle: ["P_0", "NCS"],
};
const FORMULAS = [
  "[] (wait -> <> cs)",
  "[] (cs -> (idle V (cs || idle)))",
  "([] <> wait) -> ([] <> idle)",
  "(<> [] idle) || ([] <> (wait || other))",
  "(! cs) U wait",
];
let reports: Report[];

// The other tools run before our first search, after which the system may refuse to fork.
beforeAll(async () => {
  const defines = Object.entries(ATOMS).map(([name, [p, s]]) => `#define ${name} (at_${p} == IN_${p}_${s})\n`);
  const claims = FORMULAS.map((text) => execFileSync("spin", ["-f", `!(${text})`], { encoding: "utf8" }));
  reports = await runSpinOnAll(claims.map((claim) => printPromela(peterson, NOTHING) + defines.join("") + claim));
});

test("on random models and formulas, our verdict is the one from lbt's automaton", async () => {
  const tally = { holds: 0, violated: 0, inconclusive: 0 };
  for (const { ours, theirs } of random) {
    const graph = stateGraph(theirs, 1500);
    if (!graph || reachesError(stateGraph({ ...ours, property: undefined })!)) continue;
    const { verdict } = await search(ours, NOTHING, { threads: 1 });
    expect(verdict).toBe(hasAcceptingCycle(graph) ? "violated" : "holds");
    tally[verdict]++;
  }
  expect(Math.min(tally.holds, tally.violated)).toBeGreaterThan(30);
});

test.each(FORMULAS)("on Peterson's lock, our verdict for %s is Spin's with the claim from spin -f", async (text) => {
  const ours = { name: "formula", text: text.replace(/[a-z]+/g, (name) => ATOMS[name].join(".")) };
  const { verdict } = await search(withAutomaton(peterson, parseFormula(ours, peterson).formula), NOTHING, {
    threads: 1,
  });
  expect(verdict).toBe(reports[FORMULAS.indexOf(text)].verdict);
});
