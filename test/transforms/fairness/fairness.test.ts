import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { withAutomaton } from "../../../src/ltl/attach.js";
import { parseFormula, parseLtlFile } from "../../../src/ltl/parse.js";
import { printLtlFile } from "../../../src/ltl/print.js";
import type { Model } from "../../../src/model/model.js";
import { parseModel } from "../../../src/syntax/parse.js";
import { printModel } from "../../../src/syntax/print.js";
import { assumeFlushFairness, assumeWeakFairness, describeFairness } from "../../../transforms/fairness/assume.js";
import { augmentFormula } from "../../../transforms/fairness/augment.js";
import { degeneralise } from "../../../transforms/fairness/degeneralise.js";
import { enabledness } from "../../../transforms/fairness/enabledness.js";
import { insertBuffers } from "../../../transforms/store-buffers/insert.js";
import { hasAcceptingCycle } from "../../support/accepting-cycle.js";
import { dve, source } from "../../support/dve.js";
import { randomModelWithFormula } from "../../support/random-formula.js";
import { randomModel } from "../../support/random-model.js";
import { runs } from "../../support/seed.js";
import { reachesError, stateGraph } from "../../support/state-graph.js";

const negating = (model: Model, text: string) => withAutomaton(model, parseFormula(source(text), model).formula);
const violated = (model: Model) => hasAcceptingCycle(stateGraph(model, 20_000)!);
const buffer = (model: Model, memory: "pso" | "tso", depth: number) => insertBuffers(model, { memory, depth });
const bookkeeping = ({ variables }: Model) => variables.filter(({ origin }) => origin?.role === "fairness");

const READER = `process R { state spin, done; init spin; trans spin -> spin { guard not flag; }, spin -> done { guard flag; }; }`;

describe("flush fairness", () => {
  const spinning = dve(`byte flag;
    process W { state start, set; init start; trans start -> set { effect flag = 1; }; } ${READER}`);

  test.each([
    ["pso", 1],
    ["pso", 2],
    ["tso", 2],
  ] as const)("lets a spinning reader see the flag under %s at depth %i", (memory, depth) => {
    const { model, queues } = buffer(spinning, memory, depth);
    const product = negating(model, "G (W.set -> F R.done)");
    const fair = assumeFlushFairness(product, queues);
    expect([product, fair, degeneralise(fair)].map(violated)).toEqual([true, false, false]);
    expect(bookkeeping(degeneralise(fair))).toHaveLength(depth === 1 ? 0 : 1);
  });

  test("counts a queue that keeps flushing as fair, although it is never empty", () => {
    const writer = dve(`byte x; process W { state s; init s; trans s -> s { effect x = 1; }; }`);
    const { model, queues } = buffer(writer, "tso", 2);
    const fair = assumeFlushFairness(negating(model, "GF n_W == 0"), queues);
    expect([fair, degeneralise(fair)].map(violated)).toEqual([true, true]);
  });

  test.each([
    ["passes through a committed state again and again", "a -> b {}, b -> a {}", false],
    ["stays committed for ever", "a -> b {}, b -> b {}", true],
    ["deadlocks in a committed state", "a -> b {}", true],
  ])("holds a store up only for good, when a process %s", (_, transitions, expected) => {
    const committing = dve(`byte flag;
      process W { state start, set; init start; trans start -> set { effect flag = 1; }; }
      process C { state a, b; init a; commit b; trans ${transitions}; }`);
    const { model, queues } = buffer(committing, "tso", 2);
    const fair = assumeFlushFairness(negating(model, "G (W.set -> F flag)"), queues);
    expect([fair, degeneralise(fair)].map(violated)).toEqual([expected, expected]);
  });

  test("grows linearly with the number of buffers", () => {
    const size = (buffers: number) => {
      const writer = dve(`byte a[${buffers}], i; process W { state s; init s; trans s -> s { effect a[i] = 1; }; }`);
      const { model, queues } = buffer(writer, "pso", 1);
      const { property } = degeneralise(assumeFlushFairness(negating(model, "G (a[0] -> F a[1])"), queues));
      return [property!.states.length, property!.transitions.length];
    };
    expect([3, 30, 300].map((buffers) => size(buffers)[0])).toEqual([5, 32, 302]);
    expect(size(300)[1]).toBeLessThan(5 * 300);
  });
});

describe("weak fairness", () => {
  test.each([
    ["a process that stays enabled moves", "guard 1;", "", false],
    ["one that is disabled again and again need not", "guard x;", "", true],
    ["a sender whose receiver keeps waiting moves", "sync c!;", "s -> s { sync c?; },", false],
    ["a sender with no receiver does not", "sync c!;", "", true],
    ["a sender to an empty buffer moves", "sync d!1;", "", false],
  ])("%s", (_, clause, receive, expected) => {
    const model = dve(`byte x; channel c; channel {byte} d[1];
      process P { state a, b; init a; trans a -> b { ${clause} }; }
      process Q { state s; init s; trans ${receive} s -> s { effect x = 1 - x; }; }`);
    const product = negating(model, "F P.b");
    const fair = assumeWeakFairness(product, model);
    expect([product, fair, degeneralise(fair)].map(violated)).toEqual([true, expected, expected]);
  });

  test("a process that waits for room in its queue moves in the end", () => {
    const writer = dve(`byte x;
      process P { state a, b, c; init a; trans a -> b { effect x = 1; }, b -> c { effect x = 2; }; }
      process Q { state s; init s; trans s -> s {}; }`);
    const { model, queues } = buffer(writer, "tso", 1);
    expect(violated(assumeWeakFairness(assumeFlushFairness(negating(model, "F P.c"), queues), model))).toBe(false);
  });

  test("enabledness is the interpreter's, and never fails", () => {
    const agrees = fc.property(randomModel(), (model) => {
      const graph = stateGraph(model, 200);
      fc.pre(graph !== undefined);
      for (const process of model.processes) {
        const condition = enabledness(model)(process);
        const claimed = graph!.states.map((state) => graph!.interpreter.evaluate(condition, state));
        const actual = graph!.edges.map((out) => out.some(({ step }) => step.moves.some((m) => m.process === process)));
        expect(claimed.map((value) => (typeof value === "number" ? value !== 0 : value))).toEqual(actual);
      }
    });
    fc.assert(agrees, runs(300));
  });
});

describe("on random models", () => {
  const cases = fc.record({
    problem: randomModelWithFormula({ transitions: 4 }),
    memory: fc.constantFrom("pso" as const, "tso" as const),
    depth: fc.constantFrom(1, 2),
    weak: fc.boolean(),
  });

  test("the printed Büchi process and the printed V => φ both give the verdict of the acceptance sets", () => {
    const verdicts = new Set<boolean>();
    const agrees = fc.property(cases, ({ problem, memory, depth, weak }) => {
      const { model, queues } = buffer(problem.model, memory, depth);
      const assume = (some: Model) => assumeFlushFairness(weak ? assumeWeakFairness(some, model) : some, queues);
      const reread = (some: Model) => ({ ...parseModel(source(printModel(some))), overflow: some.overflow });
      const fair = assume(withAutomaton(model, problem.formula));
      const graph = stateGraph(fair, 150);
      fc.pre(graph !== undefined);
      const expected = hasAcceptingCycle(graph!);
      verdicts.add(expected);

      const plain = stateGraph(reread(degeneralise(fair)), 50_000)!;
      expect([hasAcceptingCycle(plain), reachesError(plain)]).toEqual([expected, reachesError(graph!)]);

      const augmented = augmentFormula(assume(model), problem.formula);
      const system = reread(augmented.model);
      const [{ formula }] = parseLtlFile(source(printLtlFile([augmented.formula], augmented.model)), system);
      // V as a formula excuses a queue whenever a committed process holds it up, so it may admit more runs.
      const exact = expected || model.processes.every(({ committed }) => committed.length === 0);
      if (exact) expect(violated(withAutomaton(system, formula))).toBe(expected);
    });
    fc.assert(agrees, runs(40));
    expect(verdicts.size).toBe(2);
  });
});

test("the user's property process keeps its origins, and still finds its own states at every level", () => {
  const model = parseModel(
    source(`byte x;
      process P { state s; init s; trans s -> s { effect x = 1 - x; }; }
      process Q { state s; init s; trans s -> s {}; }
      process N { state q; init q; accept q; trans q -> q { guard N.q; }; } system async property N;`),
  );
  const plain = degeneralise(assumeWeakFairness(model, model));
  expect(violated(plain)).toBe(true);
  for (const { origin } of plain.property!.transitions) expect(origin).toBe(model.property!.transitions[0].origin);
});

test("a verdict can say what it assumed", () => {
  expect(describeFairness({ flush: false, weak: false })).toBe("assuming no fairness");
  expect(describeFairness({ flush: true, weak: false })).toMatch(/store is flushed.*no fairness between processes/);
  expect(describeFairness({ flush: true, weak: true })).toMatch(/store is flushed.*stays enabled/);
});
