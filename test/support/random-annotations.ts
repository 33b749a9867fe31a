import fc from "fast-check";
import type { Model, Ordering } from "../../src/model/model.js";
import { sharedWrites } from "../../src/model/placement.js";
import { mapProcesses, mapTransitions } from "../../src/model/traverse.js";
import { Dice, type Features, randomDice, randomModel } from "./random-model.js";

/** Some ghosts, end states and orderings. Store fences are left out unless they are asked for. */
export function annotate(plain: Model, dice: Dice, { share = 0.3, sfence = false } = {}): Model {
  const variables = plain.variables.map((one) => (dice.chance(0.2) ? { ...one, ghost: true } : one));
  const model = { ...plain, variables };
  return mapProcesses(model, (process) => ({
    ...mapTransitions(process, (transition) => {
      const offered: Ordering[] = [
        { kind: sfence ? "sfence" : "fence" },
        { kind: "locked" },
        ...sharedWrites(model, transition).map((variable) => ({ kind: "atomic", variable }) as const),
        ...(process.committed.includes(transition.from) ? [] : Array(2).fill({ kind: "membarrier" })),
      ];
      return dice.chance(share) ? { ...transition, orderings: [dice.pick(offered)] } : transition;
    }),
    ends: process.states.filter((state, i) => i === 1 || dice.chance(0.5)),
  }));
}

export function randomAnnotatedModel(features: Features = {}, options?: Parameters<typeof annotate>[2]) {
  return fc.tuple(randomModel(features), randomDice).map(([model, tape]) => annotate(model, new Dice(tape), options));
}
