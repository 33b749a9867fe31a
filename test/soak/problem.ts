// What the soak asks, and the random models that it asks it of.

import fc from "fast-check";
import * as ltl from "../../src/ltl/parse.js";
import { printFormula } from "../../src/ltl/print.js";
import { all, not } from "../../src/model/build.js";
import type { Expr } from "../../src/model/expression.js";
import type { Model } from "../../src/model/model.js";
import { readRequest } from "../../src/pipeline/request.js";
import type { Options } from "../../src/pipeline/settings.js";
import { hasTime } from "../../src/pipeline/time.js";
import { printExpression } from "../../src/syntax/print.js";
import { directGraph } from "../support/direct-buffers.js";
import { annotate } from "../support/random-annotations.js";
import { randomFormula } from "../support/random-formula.js";
import { Dice, type Features, randomDice, randomModelWithConditions } from "../support/random-model.js";
import { randomTimed } from "../timed/support.js";
import { anomaly } from "../transforms/synthesis/cases.js";
import { withBallast } from "./ballast.js";
import { truthOf } from "./direct.js";

export interface Problem {
  readonly command: "check" | "explore" | "repair";
  readonly model: Model;
  readonly request: Options;
  /** Threads and turns of engines begin only in a search that is far too large for the direct semantics. */
  readonly large: boolean;
}

/** The model, the specification and the settings, as the pipeline takes them. */
export function inputsOf({ command, model, request }: Problem, more: Options = {}) {
  return readRequest(command, { model }, { ...request, ...more }, ltl);
}

export function diceFor(seed: number): Dice {
  return new Dice(fc.sample(randomDice, { seed: Math.imul(seed, 0x9e3779b1), numRuns: 1 })[0]);
}

function sample<T>(arbitrary: fc.Arbitrary<T>, dice: Dice): T {
  return fc.sample(arbitrary, { seed: (dice.below(2 ** 16) << 16) | dice.below(2 ** 16), numRuns: 1 })[0];
}

const MOST_DRAWS = 100;

export function drawProblem(dice: Dice): Problem {
  const command = dice.pick(["check", "check", "check", "check", "check", "check", "explore", "repair"] as const);
  const large = dice.chance({ check: 0.02, explore: 0.15, repair: 0 }[command]);
  const ballasted = !large && dice.chance({ check: 0.2, explore: 0.5, repair: 0 }[command]);
  for (let draws = 1; ; draws++) {
    const problem = anyProblem(command, large, new Dice(sample(randomDice, dice)));
    if (draws === MOST_DRAWS) return problem;
    const chosen = ballasted ? enlarged(problem, dice) : isWorthwhile(problem, dice) && problem;
    if (chosen) return chosen;
  }
}

/** A violation mostly ends a search while it is small, so few get through. */
function enlarged(problem: Problem, dice: Dice): Problem | undefined {
  const { command, model, request } = problem;
  const { memory = "sc", depth } = request;
  if (typeof depth !== "number" || hasTime(model, request)) return undefined;
  const [shaped, specification] = inputsOf(problem);
  const states = directGraph(shaped, { memory, depth }, 600)?.states.length ?? 0;
  if (states < 20) return undefined;
  if (command === "check" && truthOf(shaped, specification, { memory, depth })?.violated && dice.chance(0.85))
    return undefined;
  return { ...problem, model: withBallast(model, (1000 * dice.between(300, 900)) / states, dice), large: true };
}

/** Most random models stop at once, fail at once, or need no repair. Only a few of those get through. */
function isWorthwhile({ command, model, request, large }: Problem, dice: Dice): boolean {
  const { memory = "sc", depth } = request;
  const buffers = { memory, depth: typeof depth === "number" ? depth : 2 };
  const graph = directGraph(model, buffers, 600);
  if (large || !graph) return large ? !graph && model.processes.length > 3 : command !== "repair" && dice.chance(0.1);
  if (graph.states.length < 20) return dice.chance(0.02);
  if (command === "explore") return true;
  const [shaped, specification] = inputsOf({ command, model, request, large });
  const [sc, buffered] = [{ ...buffers, memory: "sc" as const }, buffers].map(
    (one) => truthOf(shaped, specification, one)?.violated,
  );
  if (command === "repair") return (sc === false && !!buffered) || dice.chance(sc === undefined ? 0.1 : 0.01);
  return sc !== true || dice.chance(buffered ? 0.25 : 1);
}

function anyProblem(command: Problem["command"], large: boolean, dice: Dice): Problem {
  const features: Features = {
    sharing: command === "repair" ? 0.8 : dice.pick([0.15, 0.4, 0.8]),
    errors: dice.chance(0.4),
    assertions: dice.chance(0.15),
    property: command !== "explore" && dice.chance(0.08),
    processes: large ? 6 : dice.pick([2, 3]),
    transitions: large ? 6 : dice.pick([4, 5]),
  };
  const timed = !large && dice.chance(0.12);
  const models = timed ? randomTimed({ ...features, strict: dice.chance(0.2) }) : randomModelWithConditions(features);
  const { model: plain, conditions } = sample(models, dice);
  const model = dice.chance(0.4) ? annotate(plain, dice, { sfence: dice.chance(0.3) }) : plain;
  const memory = dice.pick(command === "repair" || large ? BUFFERED : ["sc" as const, ...BUFFERED, ...BUFFERED]);
  const depths = command === "explore" || large ? [1, 2] : [1, 1, 1, 2, 2, 2, 3, undefined, "unbounded" as const];
  const rare = memory === "sc" || large ? undefined : anomaly(model, { memory, depth: dice.between(1, 3) }, dice);
  const atoms = rare && (command === "repair" || dice.chance(0.5)) ? [rare, ...conditions.slice(1)] : conditions;
  const request: Options = {
    memory,
    depth: dice.pick(depths),
    splitAccesses: dice.chance(0.15) || undefined,
    flushWithin: memory !== "sc" && !large && dice.chance(timed ? 0.3 : 0.03) ? dice.below(3) : undefined,
    ...(command !== "explore" && drawProperty(command, model, atoms, atoms[0] === rare, dice)),
    ...(command === "repair" && { using: dice.pick(["atomic", "atomic", "fence", "both"] as const) }),
  };
  return { command, model, request, large };
}

const BUFFERED = ["tso", "pso"] as const;

const bracketed = (expr: Expr) => `(${printExpression(expr)})`;

/** `rare`: the first atom is true only in states that need buffers. */
function drawProperty(command: string, model: Model, atoms: Expr[], rare: boolean, dice: Dice): Options {
  const fair = dice.chance(0.4) || undefined;
  if (model.property) return { fair };
  const [p, q] = atoms.map(bracketed);
  const kinds = ["invariant", "invariant", "deadlock", "ltl", "ltl", ...(command === "check" ? ["ctl", "ctl"] : [])];
  switch (dice.pick(kinds)) {
    case "invariant":
      return { invariants: [printExpression(not(rare ? atoms[0] : all(atoms)))], deadlock: dice.chance(0.1) };
    case "deadlock":
      return { deadlock: true };
    case "ltl": {
      const formula = sample(randomFormula(atoms, { depth: 3, next: dice.chance(0.25) }), dice);
      const any = printFormula(formula, bracketed).replaceAll(" ^ ", " xor ");
      return { fair, ltl: [dice.pick([any, any, `G (${p} -> (${any}))`, `G (${p} -> F ${q})`, `F G ! ${p}`])] };
    }
    default: {
      const any = drawCtl(atoms, dice, dice.between(2, 3), dice.chance(0.25));
      return { fair, ctl: [dice.pick([any, any, any, `AG EF ${q}`, `AG (${p} -> AF ${q})`])] };
    }
  }
}

function drawCtl(atoms: readonly Expr[], dice: Dice, depth: number, next: boolean): string {
  if (depth === 0) return bracketed(dice.pick(atoms));
  const unary = ["!", "EF", "AG", "EG", "AF", ...(next ? ["EX", "AX"] : [])].map((operator) => `(${operator} #)`);
  const form = dice.pick([...unary, "(# && #)", "(# -> #)", "E[# U #]", "A[# U #]", "A[# W #]"]);
  return form.replaceAll("#", () => drawCtl(atoms, dice, dice.chance(0.2) ? 0 : depth - 1, next));
}
