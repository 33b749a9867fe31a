import fc from "fast-check";
import type { Specification } from "../../../src/analysis/obligation.js";
import { atom, type Formula, infix, prefix } from "../../../src/ltl/formula.js";
import { all, any, binary, buildProcess, inState, literal, not, strengthenGuard } from "../../../src/model/build.js";
import type { Expr } from "../../../src/model/expression.js";
import type { Model } from "../../../src/model/model.js";
import { sites } from "../../../src/model/placement.js";
import { slotsOf, type State } from "../../../src/model/slots.js";
import { mapProcesses, mapTransitions } from "../../../src/model/traverse.js";
import { parseExpression, parseModel } from "../../../src/syntax/parse.js";
import type { BufferOptions } from "../../../transforms/store-buffers/plan.js";
import type { Choice } from "../../../transforms/synthesis/choices.js";
import { directGraph } from "../../support/direct-buffers.js";
import { randomFormula } from "../../support/random-formula.js";
import { Dice, randomDice, randomModelWithConditions } from "../../support/random-model.js";
import { isCorrect, TooLarge } from "./oracle.js";

export const KINDS = ["invariant", "deadlock", "formula", "formula with X", "fair formula", "property"] as const;
export type Kind = (typeof KINDS)[number];

export interface Case {
  model: Model;
  specification: Specification;
  options: BufferOptions;
  choices: Choice[];
}

const MOST_CHOICES = 5;

/** Processes that set flags and wait for them, as locks do. Buffers matter far more often here than in any model. */
const protocols = randomDice.map((tape) => {
  const dice = new Dice(tape);
  const flag = () => dice.pick(["x", "y", "z"]);
  const test = () => `${flag()} == ${dice.below(2)}`;
  const write = () => `${flag()} = ${dice.chance(0.3) ? 0 : 1}`;
  const processes = ["P", "Q"].map((name) => {
    const length = dice.between(2, 4);
    const steps = Array.from({ length }, (_, i) => {
      const guard = dice.chance(0.4) ? `guard ${test()};` : "";
      const effect = !guard || dice.chance(0.4) ? `effect ${dice.list(1, dice.chance(0.3) ? 2 : 1, write)};` : "";
      return `s${i} -> s${i + 1} { ${guard} ${effect} }`;
    });
    steps.push(`s${length} -> s${dice.pick([0, 0, length])} {}`);
    const states = Array.from({ length: length + 1 }, (_, i) => `s${i}`);
    return `process ${name} { state ${states}; init s0; trans ${steps}; }`;
  });
  const model = parseModel({ name: "protocol", text: `byte x, y, z; ${processes.join(" ")} system async;` });
  const texts = [test(), test(), `P.s${dice.below(3)}`, `Q.s${dice.below(3)}`];
  return { model, conditions: texts.map((text) => parseExpression({ name: "atom", text }, model)) };
});

/** Says that the state is this one, as far as control states and variables tell. */
function being(model: Model, state: State) {
  const facts = slotsOf(model).all.flatMap((slot, i): Expr | Expr[] => {
    if (slot.kind === "control")
      return slot.process === model.property ? [] : inState(slot.process.name, slot.process.states[state[i]]);
    if (slot.kind !== "variable") return [];
    const index = slot.variable.array ? literal(slot.element) : undefined;
    return binary(
      { kind: "variable", process: slot.process?.name, name: slot.variable.name, index },
      "==",
      literal(state[i]),
    );
  });
  return all(facts);
}

type Problem = Pick<Case, "model" | "specification">;

/** True in some states that only buffers reach, so that a property which turns on it holds under SC. */
export function anomaly(model: Model, options: BufferOptions, dice: Dice, { drained = false } = {}) {
  const sc = directGraph(model, { ...options, memory: "sc" }, 80);
  const known = new Set(sc?.states.map(({ memory }) => memory.join()));
  const fresh = (sc && directGraph(model, options, 300))?.states.filter(
    ({ memory, buffers }) => !known.has(memory.join()) && !(drained && buffers.flat().length > 0),
  );
  return fresh?.length ? any(dice.list(1, 5, () => being(model, dice.pick(fresh).memory))) : undefined;
}

/** Nothing moves where the condition holds, and elsewhere something always can. */
function stoppingAt(model: Model, bad: Expr): Model {
  const origin = { kind: "user", process: "Idle", transition: 1 } as const;
  const idle = buildProcess({ name: "Idle", states: ["s"], transitions: [{ from: "s", to: "s", effect: [], origin }] });
  return mapProcesses({ ...model, processes: [...model.processes, idle] }, (process) =>
    mapTransitions(process, (transition) => strengthenGuard(transition, not(bad))),
  );
}

/** The property process waits for the condition before it starts. */
function startingAt(model: Model, bad: Expr): Model {
  const { states, initial, transitions } = model.property!;
  const wait = { from: "wait", to: "wait", effect: [], origin: { kind: "generated" } } as const;
  const start = {
    states: [...states, "wait"],
    initial: "wait",
    transitions: [...transitions, wait, { ...wait, to: initial, guard: bad }],
  };
  return { ...model, property: { ...model.property!, ...start } };
}

function problems(kind: Kind, model: Model, bad: Expr, [first, second]: Formula[], dice: Dice): Problem[] {
  if (kind === "invariant") return [{ model, specification: { invariants: [not(bad)] } }];
  if (kind === "deadlock") return [{ model: stoppingAt(model, bad), specification: { deadlock: true } }];
  if (kind === "property") return [{ model: startingAt(model, bad), specification: { fair: dice.chance(0.3) } }];
  const position = { source: { name: "", text: "" }, offset: 0, length: 0 };
  const always = prefix("G", atom(not(bad)));
  const derived = [
    infix(second, "or", always),
    infix(second, "or", prefix("F", always)),
    prefix("G", infix(atom(bad), "imply", second)),
  ];
  return [first, dice.pick(derived)].map((formula) => ({
    model,
    specification: { formulas: [{ text: "", formula, position }], fair: kind === "fair formula" },
  }));
}

/** Some of the sites, with costs. A choice may hold two items. */
function drawChoices(model: Model, dice: Dice): Choice[] {
  const kinds = dice.pick([
    ["atomic"],
    ["atomic"],
    ["fence"],
    ["atomic", "fence"],
    ["atomic", "fence", "sfence"],
  ] as const);
  const items = sites(model, kinds);
  const choices: Choice[] = [];
  while (items.length > 0 && choices.length < MOST_CHOICES) {
    const taken = items.splice(dice.below(items.length), items.length > MOST_CHOICES && dice.chance(0.4) ? 2 : 1);
    choices.push({ items: taken, cost: dice.chance(0.5) ? dice.between(1, 3) : 1 });
  }
  return choices;
}

/** Models that are correct under SC and wrong with buffers. */
export function brokenByBuffers(kind: Kind): fc.Arbitrary<Case> {
  const features = { processes: 2, transitions: 4, sharing: 0.8, assertions: true, property: kind === "property" };
  const general = randomModelWithConditions(features);
  const rich = { arbitrary: protocols, weight: kind === "deadlock" ? 3 : 1 };
  const models = kind === "property" ? general : fc.noBias(fc.oneof(rich, general));
  return models
    .chain(({ model, conditions }) => {
      const formula = randomFormula(conditions, { depth: 3, next: kind === "formula with X" });
      return fc.tuple(fc.constant(model), fc.tuple(formula, formula), randomDice);
    })
    .map(([model, formulas, tape]) => {
      const dice = new Dice(tape);
      const options = { memory: dice.pick(["pso", "tso"] as const), depth: dice.between(1, 2) };
      // A model that is stopped while a store is pending starts again with its flush.
      const bad = anomaly(model, options, dice, { drained: kind === "deadlock" });
      try {
        const problem = (bad ? problems(kind, model, bad, formulas, dice) : []).find(
          (one) =>
            isCorrect(one.model, one.specification, { memory: "sc", depth: 1 }) &&
            !isCorrect(one.model, one.specification, options),
        );
        return problem && { ...problem, options, choices: drawChoices(model, dice) };
      } catch (thrown) {
        if (!(thrown instanceof TooLarge)) throw thrown;
      }
    })
    .filter((found) => found !== undefined);
}
