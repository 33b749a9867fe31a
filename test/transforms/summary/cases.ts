import fc from "fast-check";
import type { Model, Ordering } from "../../../src/model/model.js";
import { sites } from "../../../src/model/placement.js";
import { mapProcesses, mapTransitions } from "../../../src/model/traverse.js";
import { splitAccesses } from "../../../transforms/split-accesses/split.js";
import { Dice, randomDice } from "../../support/random-model.js";

/** Gives the models annotations, split steps, a placement, a memory model and a precision. Most keep loops that store freely. */
export function buffered<Drawn extends { model: Model }>(models: fc.Arbitrary<Drawn>) {
  return fc.tuple(models, randomDice).map(([drawn, tape]) => {
    const dice = new Dice(tape);
    const whole = dice.chance(0.3) ? annotated(drawn.model, dice) : drawn.model;
    const model = dice.chance(0.15) ? splitAccesses(whole) : whole;
    const placed = (kind: "atomic" | "fence" | "sfence", shares: number[]) => {
      const share = dice.pick(shares);
      return sites(model, [kind]).filter(() => dice.chance(share));
    };
    const placement = [
      ...placed("atomic", [0, 0, 0.2]),
      ...placed("fence", [0, 0, 0.15]),
      ...placed("sfence", [0, 0.4]),
    ];
    const summary = { precision: dice.pick([0, 0, 0, 1, 2, 3]), slots: dice.pick([2, 3, 4, 5]) };
    return { ...drawn, model, options: { memory: dice.pick(["tso", "pso"] as const), placement }, summary, dice };
  });
}

function annotated(model: Model, dice: Dice): Model {
  const variables = model.variables.map((variable) => ({ ...variable, ghost: dice.chance(0.15) }));
  return mapProcesses({ ...model, variables }, (process) =>
    mapTransitions(process, (transition) => {
      const kind = dice.pick(["fence", "sfence", "locked", "membarrier", "membarrier"] as const);
      const allowed = kind !== "membarrier" || !process.committed.includes(transition.from);
      return allowed && dice.chance(0.15) ? { ...transition, orderings: [{ kind } as Ordering] } : transition;
    }),
  );
}
