import fc from "fast-check";
import { expect, test } from "vitest";
import { components } from "../../../src/analysis/components.js";
import { ONLY_DEADLOCKS } from "../../../src/analysis/order/keep.js";
import { exportTo } from "../../../src/index.js";
import { parseCtl, parseFormula } from "../../../src/ltl/parse.js";
import { inState } from "../../../src/model/build.js";
import type { Expr } from "../../../src/model/expression.js";
import type { Model } from "../../../src/model/model.js";
import { check } from "../../../src/pipeline/check.js";
import { assumeFairness, bufferAndReduce, DEFAULT_DEPTH } from "../../../src/pipeline/passes.js";
import { sourceOf } from "../../../src/pipeline/request.js";
import type { Settings } from "../../../src/pipeline/settings.js";
import { parseModel } from "../../../src/syntax/parse.js";
import { printExpression } from "../../../src/syntax/print.js";
import { Dice, randomDice, randomModelWithConditions } from "../../support/random-model.js";
import { runs } from "../../support/seed.js";
import { reachesError, type StateGraph, stateGraph } from "../../support/state-graph.js";

type Truth = boolean[];
interface Sample {
  text: string;
  truth: Truth;
}

/** Random formulas, each with its truth in every state by the textbook's fixpoints and fair components. */
function sampler({ interpreter, states, edges: steps }: StateGraph, conditions: Expr[], dice: Dice, next: boolean) {
  const edges = steps.map((out, from) => (out.length > 0 ? out : [{ step: { moves: [] }, to: from }]));
  const each = (test: (state: number) => boolean) => states.map((_, state) => test(state));
  const not = (p: Truth) => each((s) => !p[s]);
  const and = (p: Truth, q: Truth) => each((s) => p[s] && q[s]);
  const or = (p: Truth, q: Truth) => each((s) => p[s] || q[s]);
  const EX = (p: Truth) => each((s) => edges[s].some(({ to }) => p[to]));
  const EU = (p: Truth, q: Truth): Truth => {
    const more = or(q, and(p, EX(q)));
    return more.join() === q.join() ? q : EU(p, more);
  };
  const EG = (p: Truth) => {
    const found = components([...states.keys()], (s) => (p[s] ? edges[s].map(({ to }) => to) : []));
    const fair = found.filter((members) => {
      const inside = new Set(members.filter((s) => p[s]));
      const arcs = [...inside].flatMap((s) =>
        edges[s].filter(({ to }) => inside.has(to)).map((arc) => ({ s, ...arc })),
      );
      const visited = (condition: Expr, set: number) =>
        arcs.some(
          ({ s, step }) =>
            interpreter.evaluate(condition, states[s]) || step.moves.some((m) => m.transition.marks?.includes(set)),
        );
      return arcs.length > 0 && interpreter.model.acceptance.every((one, set) => visited(one.states, set));
    });
    const cyclic = new Set(fair.flat());
    return EU(
      p,
      each((s) => cyclic.has(s)),
    );
  };
  const all = each(() => true);
  const EW = (p: Truth, q: Truth) => or(EU(p, q), EG(p));
  const AW = (p: Truth, q: Truth) => not(EU(not(q), not(or(p, q))));
  const unary: Record<string, (p: Truth) => Truth> = {
    "!": not,
    EF: (p) => EU(all, p),
    AG: (p) => not(EU(all, not(p))),
    EG,
    AF: (p) => not(EG(not(p))),
    ...(next && { EX, AX: (p) => not(EX(not(p))) }),
  };
  const binary: Record<string, (p: Truth, q: Truth) => Truth> = {
    "(p && q)": and,
    "(p || q)": or,
    "(p -> q)": (p, q) => or(not(p), q),
    "(p <-> q)": (p, q) => each((s) => p[s] === q[s]),
    "E[p U q]": EU,
    "A[p U q]": (p, q) => and(AW(p, q), not(EG(not(q)))),
    "E(p W q)": EW,
    "A(p W q)": AW,
    "E[p R q]": (p, q) => EW(q, and(p, q)),
    "A[p R q]": (p, q) => not(EU(not(p), not(q))),
  };
  const sample = (depth: number): Sample => {
    if (depth === 0 || dice.chance(0.1)) {
      const atom = dice.pick(conditions);
      return { text: `(${printExpression(atom)})`, truth: each((s) => interpreter.evaluate(atom, states[s]) !== 0) };
    }
    const p = sample(depth - 1);
    if (dice.chance(0.6)) {
      const [name, meaning] = dice.pick(Object.entries(unary));
      return { text: `(${name} ${p.text})`, truth: meaning(p.truth) };
    }
    const [q, [form, meaning]] = [sample(depth - 1), dice.pick(Object.entries(binary))];
    return { text: form.replace(/[pq]/g, (one) => (one === "p" ? p : q).text), truth: meaning(p.truth, q.truth) };
  };
  return sample;
}

const ctl = (model: Model, ...texts: string[]) => texts.map((text) => parseCtl(sourceOf("<ctl>", text), model));
const memories = fc.constantFrom("sc", "pso", "tso");

test("CTL equals a plain labelling of the explicit graph, with fairness and with each reduction", async () => {
  const cases = fc.oneof(
    randomModelWithConditions({ commit: false, errors: false }),
    randomModelWithConditions({ commit: false, errors: false, sharing: 0.2 }, 1),
  );
  await fc.assert(
    fc.asyncProperty(cases, memories, fc.boolean(), randomDice, async ({ model, conditions }, memory, fair, tape) => {
      const dice = new Dice(tape);
      const { buffered } = bufferAndReduce(model, ONLY_DEADLOCKS, { memory });
      const graph = stateGraph(assumeFairness(buffered.model, buffered, fair), 400);
      fc.pre(graph !== undefined && !reachesError(graph));
      const reduce = dice.pick<Settings["reduce"]>(["none", ["slice", "dead"], ["improviso"]]);
      const sample = sampler(graph!, conditions, dice, String(reduce) !== "improviso");
      const samples = [sample(2), sample(3), sample(3)];
      const specification = { fair, ctl: ctl(model, ...samples.map(({ text }) => text)) };
      const settings = { memory, depth: DEFAULT_DEPTH[memory], reduce, collectAt: dice.chance(0.3) ? 1 : undefined };
      const { properties } = await check(model, specification, settings);
      fc.pre(!properties.some(({ underSc }) => underSc));
      expect(properties.map(({ name, verdict }) => [name, verdict])).toEqual(
        samples.map(({ text, truth }) => [text, truth[0] ? "holds" : "violated"]),
      );
    }),
    runs(12),
  );
});

test("where CTL and LTL say the same they agree, also in committed states", async () => {
  await fc.assert(
    fc.asyncProperty(randomModelWithConditions({}, 2), memories, fc.boolean(), async (one, memory, fair) => {
      const { model, conditions } = one;
      fc.pre(stateGraph(bufferAndReduce(model, ONLY_DEADLOCKS, { memory }).model, 400) !== undefined);
      const [p, q] = conditions.map((condition) => `(${printExpression(condition)})`);
      const formulas = [parseFormula(sourceOf("<ltl>", `G (${p} -> F ${q})`), model)];
      const specification = { fair, formulas, ctl: ctl(model, `AG (${p} -> AF ${q})`) };
      const [linear, branching] = (
        await check(model, specification, { memory, depth: DEFAULT_DEPTH[memory], threads: 1 })
      ).properties;
      expect(branching.verdict).toBe(linear.verdict);
      expect(branching.fairness ?? linear.fairness).toBe(linear.fairness ?? branching.fairness);
    }),
    runs(6),
  );
});

const parsed = (text: string) => parseModel(sourceOf("m.dve", `${text} system async;`));

/** With two stores pending, P can get stuck. One entry is too few for that. */
const TRAP = parsed(`
  byte x, y;
  process P { state a, b, c, stuck; init a; trans
    a -> b { effect x = 1; }, b -> c { effect y = 1; }, c -> a { guard Q.on; }, c -> stuck { guard Q.saw; }; }
  process Q { state on, saw; init on; trans on -> saw { guard P.c and x == 0; }; }`);

test("a verdict that a bound may have caused is not exact", async () => {
  const at = async (depth: Settings["depth"], text: string) =>
    (await check(TRAP, { ctl: ctl(TRAP, text) }, { memory: "tso", depth })).properties[0];
  expect(await at(1, "AG EF P.a")).toMatchObject({ verdict: "holds", exact: false });
  expect(await at(1, "EF P.stuck")).toMatchObject({
    verdict: "violated",
    exact: false,
    caveat: expect.stringMatching(/longer buffers/),
  });
  expect(await at(2, "EF P.stuck")).toMatchObject({ verdict: "holds", exact: false });
  expect(await at(2, "AG !P.stuck")).toMatchObject({ verdict: "violated", exact: true });
  expect(await at("auto", "AG !P.stuck")).toMatchObject({ verdict: "violated", exact: true, depth: 2 });
  const { violation } = await at(2, "AG EF P.a");
  expect(violation).toMatchObject({ kind: "ctl", cycle: [], message: expect.stringMatching(/all the runs from/) });
  expect(violation!.prefix.slice(0, 3)).toMatchObject([{ to: "b" }, { to: "c" }, { to: "saw" }]);
});

test("with no depth given, the buffers grow until the verdict is exact", async () => {
  const burst = parsed(`byte x, y, z;
    process P { state a, b, c, d; init a; trans a -> b { effect x = 1; }, b -> c { effect y = 1; }, c -> d { effect z = 1; }; }`);
  const decided = async (text: string) =>
    (await check(burst, { ctl: ctl(burst, text) }, { memory: "tso" })).properties[0];
  expect(await decided("AG (P.d -> x == 1)")).toMatchObject({ verdict: "violated", exact: true, depth: 3 });
  expect(await decided("EF (P.d && x == 0)")).toMatchObject({ verdict: "holds", exact: true, depth: 3 });
});

test("where no depth is exact, the deepest verdict stands", async () => {
  const endless = parsed(`byte x, y;
    process P { state a, b, c, d; init a; trans
      a -> b { effect x = 1; }, b -> c { effect y = 1; }, c -> d { effect y = 2; }, d -> d { effect y = 2; }; }`);
  const formula = ctl(endless, "AG (P.d -> AG x == 1 && EF y == 2) || EG P.a");
  const { properties } = await check(endless, { ctl: formula }, { memory: "tso", maxStates: 20 });
  expect(properties).toMatchObject([{ verdict: "violated", exact: false, depth: 3, advice: expect.any(String) }]);
});

test("a run of sc that buffers hide is a violation, as it is of an invariant", async () => {
  const model = parsed(`byte x; channel c;
    process S { byte seen; state a, b; init a; trans a -> b { sync c!; effect seen = x; }; }
    process R { state a, b; init a; trans a -> b { sync c?; effect x = 1; }; }`);
  const formulas = ctl(model, "AG S->seen == 0", "EF (R.b && x == 0)");
  expect((await check(model, { ctl: formulas }, { memory: "tso" })).properties).toMatchObject([
    { verdict: "violated", underSc: true },
    { verdict: "holds", exact: true },
  ]);
});

test("an export that cannot carry the model's CTL formula says so", async () => {
  const model = parsed("/*@ ctl AG EF P.s */ process P { state s; init s; trans s -> s {}; }");
  const warned: string[] = [];
  for (const target of ["dve", "promela", "pins", "aiger"] as const)
    await exportTo(target, model, { onWarning: ({ code }) => void warned.push(`${target} ${code}`) });
  expect(warned).toEqual(["promela dropped-property", "pins dropped-property", "aiger dropped-property"]);
});

test("an atom that fails is a run-time error", async () => {
  const model = parsed("byte a[2], i; process P { state s; init s; trans s -> s { guard i < 2; effect i = i + 1; }; }");
  const { violation } = await check(model, { ctl: ctl(model, "EF a[i] == 0") });
  expect(violation).toMatchObject({ kind: "error", prefix: { length: 2 } });
});

test("quantifiers are told from names, and a formula that is no CTL is refused", async () => {
  const model = parsed("byte E[2], AG; process A { state s; init s; trans s -> s {}; }");
  expect(ctl(model, "EX A.s")[0].formula).toMatchObject({ kind: "EX", operand: { expr: inState("A", "s") } });
  const { verdict } = await check(model, { ctl: ctl(model, "AG (AG == E[1])", "A[A.s U !AG]", "AGEF A.s") });
  expect(verdict).toBe("holds");
  for (const text of ["G A.s", "AG F A.s", "EX (A.s U A.s)"])
    expect(() => ctl(model, text)).toThrow(/needs an A or an E/);
  expect(() => ctl(model, "A (A.s)")).toThrow(/must stand before/);
  for (const settings of [{ engine: "explicit" }, { reduce: ["static"] }, { reduce: ["improviso"] }] as const) {
    await expect(check(model, { ctl: ctl(model, "EX A.s") }, settings)).rejects.toThrow(/symbolic|reduction/);
  }
});
