import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { classify, withAutomaton, withMonitor } from "../../src/ltl/attach.js";
import { holdsOnLasso } from "../../src/ltl/evaluate.js";
import type { Formula } from "../../src/ltl/formula.js";
import { assign, binary, buildModel, buildProcess, globalRef, literal } from "../../src/model/build.js";
import type { Expr } from "../../src/model/expression.js";
import type { Model } from "../../src/model/model.js";
import { Interpreter } from "../../src/semantics/interpreter.js";
import { hasAcceptingCycle, reachesBadState } from "../support/accepting-cycle.js";
import { randomFormula } from "../support/random-formula.js";
import { runs } from "../support/seed.js";
import { stateGraph } from "../support/state-graph.js";

const NAMES = ["a", "b", "c"];
const [a, b, c] = NAMES.map((name) => globalRef(name));
const CONDITIONS: Expr[] = [a, b, c, a, b, c, binary(a, "!=", literal(0)), binary(b, "or", c), literal(1)];

const randomLasso = fc
  .array(fc.nat(7), { minLength: 1, maxLength: 6 })
  .chain((letters) => fc.record({ letters: fc.constant(letters), loop: fc.nat(letters.length - 1) }));

/** A model whose only run spells the lasso, one bit of each letter to a variable. */
function lassoModel({ letters, loop }: { letters: number[]; loop: number }): Model {
  const states = letters.map((_, i) => `s${i}`);
  const transitions = states.map((from, i) => {
    const next = i + 1 < states.length ? i + 1 : loop;
    const effect = NAMES.map((name, bit) => assign(globalRef(name), literal((letters[next] >> bit) & 1)));
    return { from, to: states[next], effect, origin: { kind: "generated" as const } };
  });
  return buildModel({
    variables: NAMES.map((name, bit) => ({
      name,
      type: "byte",
      constant: false,
      array: false,
      initial: [(letters[0] >> bit) & 1],
    })),
    processes: [buildProcess({ name: "P", states, transitions })],
  });
}

function holds(formula: Formula, model: Model, loop: number) {
  const { states } = stateGraph(model)!;
  const interpreter = new Interpreter(model);
  return holdsOnLasso(formula, states.length, loop, (expr, i) => interpreter.evaluate(expr, states[i]) !== 0);
}

describe("on random formulas and lassos", () => {
  const lassos = fc.array(randomLasso, { minLength: 6, maxLength: 6 });

  test("the automaton accepts what direct evaluation rejects", () => {
    const agrees = fc.property(randomFormula(CONDITIONS), lassos, (formula, some) => {
      const { property, acceptance } = withAutomaton(lassoModel(some[0]), formula);
      for (const lasso of some) {
        const model = lassoModel(lasso);
        const accepted = hasAcceptingCycle(stateGraph({ ...model, property, acceptance })!);
        expect(accepted).toBe(!holds(formula, model, lasso.loop));
      }
    });
    fc.assert(agrees, runs(700));
  });

  test("the monitor of a safety formula reaches its bad state on the same runs", () => {
    const safety = randomFormula(CONDITIONS).filter((formula) => classify(formula).kind !== "liveness");
    const agrees = fc.property(safety, lassos, (formula, some) => {
      for (const lasso of some) {
        const model = lassoModel(lasso);
        const monitored = withMonitor(model, formula);
        expect(monitored.property!.accepting).toEqual([]);
        expect(reachesBadState(stateGraph(monitored)!)).toBe(!holds(formula, model, lasso.loop));
      }
    });
    fc.assert(agrees, runs(150));
  });
});
