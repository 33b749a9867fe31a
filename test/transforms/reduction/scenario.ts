import fc from "fast-check";
import {
  all,
  assign,
  binary,
  buildModel,
  buildProcess,
  globalRef,
  inState,
  literal,
  localRef,
  TRUE,
} from "../../../src/model/build.js";
import type { Expr } from "../../../src/model/expression.js";
import type { Model, Process, Transition, Variable } from "../../../src/model/model.js";
import type { PlacementItem } from "../../../src/model/placement.js";
import { mapProcesses, targets } from "../../../src/model/traverse.js";
import type { BufferOptions } from "../../../transforms/store-buffers/plan.js";
import { Dice, type Features, randomDice, randomModelWithConditions } from "../../support/random-model.js";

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
  return fc.tuple(models, randomDice, randomDice).map(([drawn, own, tape]) => {
    const dice = new Dice(own);
    const { model, conditions } = dice.chance(0.5) ? terse(dice) : { ...drawn, model: loosen(drawn.model, dice) };
    const placement = dice.chance(0.4) ? randomPlacement(model, dice) : [];
    const encoding = dice.chance(0.1) ? "split" : "linear";
    const options = { memory: dice.pick(memories), depth: dice.between(1, 2), placement, encoding } as const;
    return { model, conditions: conditions.slice(0, dice.between(1, 2)), options, tape };
  });
}

function byte(name: string): Variable {
  return { name, type: "byte", constant: false, array: false, initial: [0] };
}

/** Models of single statements on flags. They are too small for a lost run to be made up for by another. */
function terse(dice: Dice) {
  const names = dice.list(2, 3, (i) => `P${i}`);
  const states = ["s0", "s1", "s2", "s3"].slice(0, dice.between(2, 4));
  const talks = dice.chance(0.4);
  const test = () =>
    binary(globalRef(`flag_${dice.pick(names)}`), dice.pick(["==", "!="] as const), literal(dice.below(2)));
  const statement = (name: string): Partial<Transition> => {
    if (talks && dice.chance(0.45)) {
      const channel = dice.pick(["meet", "meet", "post"]);
      const targets = [localRef(name, "n")];
      return {
        sync: dice.chance(0.5) ? { kind: "send", channel, values: [TRUE] } : { kind: "receive", channel, targets },
      };
    }
    const flag = globalRef(`flag_${dice.chance(0.85) ? name : dice.pick(names)}`);
    const store = { effect: [assign(flag, literal(dice.below(3)))] };
    return dice.pick([store, store, { guard: test() }, {}]);
  };
  const transition = (process: string, i: number): Transition => {
    const from = i < states.length - 1 ? states[i] : dice.pick(states);
    const to = i < states.length - 1 ? states[i + 1] : dice.pick(states);
    return { from, to, effect: [], origin: { kind: "user", process, transition: i + 1 }, ...statement(process) };
  };
  const model = buildModel({
    variables: names.map((name) => byte(`flag_${name}`)),
    channels: ["meet", "post"].map((name, capacity) => ({ name, capacity, types: ["byte"] })),
    processes: names.map((name) => {
      const transitions = dice.list(1, 5, (i) => transition(name, i));
      return buildProcess({ name, states, variables: [byte("n")], transitions });
    }),
  });
  const condition = () => (dice.chance(0.5) ? test() : inState(dice.pick(names), dice.pick(states)));
  return { model, conditions: [condition(), condition()] };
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

export function randomPlacement(model: Model, dice: Dice): PlacementItem[] {
  return model.processes.flatMap(({ name: process, transitions }) =>
    transitions.flatMap((step, i): PlacementItem[] => {
      const at = { process, transition: i + 1 };
      const globals = targets(step).filter((target) => target.process === undefined);
      if (globals.length > 0 && dice.chance(0.25))
        return [{ ...at, kind: "atomic", variable: dice.pick(globals).name }];
      return dice.chance(0.25) ? [{ ...at, kind: dice.pick(["fence", "fence", "sfence"] as const) }] : [];
    }),
  );
}
