import fc from "fast-check";
import { all, assign, binary, globalRef, literal, localRef, TRUE } from "../../src/model/build.js";
import type { Expr } from "../../src/model/expression.js";
import type { Model, Process, Transition, Variable } from "../../src/model/model.js";
import { mapProcesses, targets } from "../../src/model/traverse.js";
import type { PlacementItem } from "../../transforms/store-buffers/placement.js";
import type { BufferOptions } from "../../transforms/store-buffers/plan.js";
import { Dice, type Features, randomDice, randomModelWithConditions } from "../support/random-model.js";

/** Scales the random tests, for a longer hunt. */
export const EFFORT = Number(process.env.EFFORT ?? 1);

export interface Scenario {
  model: Model;
  conditions: Expr[];
  options: BufferOptions;
  /** For the test's own choices. */
  tape: Uint16Array;
}

const FEATURES: Features[] = [
  { sharing: 0.15, assertions: true },
  { sharing: 0.3, transitions: 4, errors: false, commit: false },
  { sharing: 0.5, transitions: 3, processes: 4, errors: false, foreign: false },
  { sharing: 0.4, processes: 2, assertions: true },
];

/** Random models with enough independence, counters and final states for the reductions to have work to do. */
export function randomScenario(memories: readonly BufferOptions["memory"][]): fc.Arbitrary<Scenario> {
  const models = fc.oneof(...FEATURES.map((features) => randomModelWithConditions(features, 2)));
  return fc.tuple(models, randomDice, randomDice).map(([{ model: plain, conditions }, own, tape]) => {
    const dice = new Dice(own);
    const model = loosen(plain, dice);
    const placement = dice.chance(0.35) ? randomPlacement(model, dice) : [];
    const encoding = dice.chance(0.1) ? "split" : "linear";
    const options = { memory: dice.pick(memories), depth: dice.between(1, 2), placement, encoding } as const;
    return { model, conditions: conditions.slice(0, dice.between(1, 2)), options, tape };
  });
}

function byte(name: string): Variable {
  return { name, type: "byte", constant: false, array: false, initial: [0] };
}

/** Gives each process a counter and a global that only it writes, and lets some processes end. */
function loosen(model: Model, dice: Dice): Model {
  const flags = model.processes.map(({ name }) => `flag_${name}`);
  const vary = (process: Process, transition: Transition): Transition => {
    const counter = dice.chance(0.7) ? localRef(process.name, "n") : globalRef("count");
    const flag = globalRef(`flag_${process.name}`);
    const extend = (guard: Expr, ...effect: ReturnType<typeof assign>[]): Transition => ({
      ...transition,
      guard: all([guard, dice.chance(0.5) ? TRUE : (transition.guard ?? TRUE)]),
      effect: [...(dice.chance(0.5) ? [] : transition.effect), ...effect],
    });
    const variants = [
      () => extend(binary(counter, "<", literal(2)), assign(counter, binary(counter, "+", TRUE))),
      () => extend(counter, assign(counter, binary(counter, "-", TRUE))),
      () => extend(TRUE, assign(counter, literal(0))),
      () => extend(TRUE, assign(counter, binary(counter, "+", literal(128)))),
      () => extend(TRUE, assign(flag, literal(dice.below(2)))),
      () => extend(TRUE, assign(flag, binary(TRUE, "-", flag))),
      () => extend(binary(globalRef(dice.pick(flags)), "==", literal(dice.below(2)))),
      () => ({ ...transition, guard: undefined, effect: [] }),
      () => ({ ...transition, to: "end" }),
    ];
    return dice.chance(0.45) ? dice.pick(variants)() : transition;
  };
  const varied = mapProcesses(model, (process) => ({
    ...process,
    states: [...process.states, "end"],
    variables: [...process.variables, byte("n")],
    transitions: process.transitions.map((transition) => vary(process, transition)),
  }));
  return { ...varied, variables: [...model.variables, ...["count", ...flags].map(byte)] };
}

function randomPlacement(model: Model, dice: Dice): PlacementItem[] {
  return model.processes.flatMap(({ name: process, transitions }) =>
    transitions.flatMap((step, i): PlacementItem[] => {
      const at = { process, transition: i + 1 };
      const globals = targets(step).filter((target) => target.process === undefined);
      if (globals.length > 0 && dice.chance(0.25))
        return [{ ...at, kind: "atomic", variable: dice.pick(globals).name }];
      return dice.chance(0.15) ? [{ ...at, kind: dice.pick(["fence", "fence", "sfence"] as const) }] : [];
    }),
  );
}
