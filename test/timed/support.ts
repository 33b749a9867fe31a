import { readFileSync } from "node:fs";
import fc from "fast-check";
import { parse } from "../../src/index.js";
import type { ClockBound, Model, Process } from "../../src/model/model.js";
import { mapProcesses } from "../../src/model/traverse.js";
import { Dice, type Features, randomDice, randomModelWithConditions } from "../support/random-model.js";

export function fixture(name: string, defines: Record<string, number> = {}) {
  return parse(readFileSync(`fixtures/timed/${name}.mdve`), { name, defines });
}

/** Random models in which most processes have a clock or two, with conditions over them. */
export function randomTimed(features: Features & { strict?: boolean } = {}) {
  return fc.tuple(randomModelWithConditions(features), randomDice).map(([{ model, conditions }, tape]) => {
    const dice = new Dice(tape);
    return { model: mapProcesses(model, (one) => withClocks(one, dice, !!features.strict)) as Model, conditions };
  });
}

function withClocks(process: Process, dice: Dice, strict: boolean): Process {
  const names = ["x", "y"].slice(0, dice.pick([1, 1, 1, 2, 0]));
  if (names.length === 0) return process;
  const bound = (operators: ClockBound["operator"][]): ClockBound => {
    const operator = dice.pick(operators.filter((one) => strict || one.endsWith("=")));
    return { clock: dice.pick(names), operator, limit: dice.between(operator === "<" ? 1 : 0, 3) };
  };
  return {
    ...process,
    clocks: names.map((name) => ({ name })),
    invariants: process.states.flatMap((state) => (dice.chance(0.4) ? [{ ...bound(["<=", "<"]), state }] : [])),
    transitions: process.transitions.map((transition) => ({
      ...transition,
      clockGuard: dice.chance(0.5) ? dice.list(1, 2, () => bound([">=", ">=", "<=", "==", ">", "<"])) : undefined,
      resets: names.filter(() => dice.chance(0.5)),
    })),
  };
}
