import { globalRef, inState } from "../../../../src/model/build.js";
import { parseModel } from "../../../../src/syntax/parse.js";
import { Dice, randomDice } from "../../../support/random-model.js";
import type { Scenario } from "../../../transforms/reduction/scenario.js";

/** False only while two processes are both in the middle of something. */
const EITHER = "guard x == 0 or y == 0;";

/** Each shape gives one kind of fault no other run to hide behind. */
const SHAPES = {
  /** Loops that share nothing, so that only the proviso expands a state. */
  loops: (dice: Dice) =>
    dice.list(2, 3, () =>
      ["s0 -> s1 {}", ...dice.list(2, 6, () => `s${dice.below(4)} -> s${dice.below(4)} {}`)].join(),
    ),
  /** Programs that end, so that each order of two conflicting steps shows in a deadlock. */
  races: (dice: Dice) => dice.list(2, 3, () => dice.list(1, 3, (i) => `s${i} -> s${i + 1} { ${race(dice)} }`).join()),
  /** The first process waits for what the others switch on and off, so that fairness decides whether it ends. */
  waiting: (dice: Dice) => [
    `s0 -> s1 { ${dice.pick([EITHER, EITHER, "guard x == y;", `${EITHER} sync c?;`, "sync c?;"])} }`,
    ...dice.list(2, 3, (process) => {
      const flag = "xyz"[process];
      if (dice.chance(0.5)) return `s0 -> s1 { effect ${flag} = 1; }, s1 -> s0 { effect ${flag} = 0; }`;
      const length = dice.between(1, 3);
      const last = dice.pick([0, 0, length]);
      return dice.list(length, length, (i) => `s${i} -> s${i + 1 < length ? i + 1 : last} { ${toggle(dice)} }`).join();
    }),
  ],
};

function race(dice: Dice) {
  const [a, b, n] = [dice.pick(["x", "y"]), dice.pick(["x", "y"]), dice.below(3)];
  const guard = dice.pick(["", "", "", `guard ${b} != ${n};`, `guard ${a} <= ${b};`]);
  return `${guard} effect ${dice.pick([`${a} = ${n}`, `${a} = (${b} + 1) % 3`, `${a} = ${a} | ${n}`, `own = ${a}`])};`;
}

function toggle(dice: Dice) {
  const [a, n] = [dice.pick(["x", "y"]), dice.below(2)];
  return dice.pick([
    "",
    "",
    `effect ${a} = ${n};`,
    `effect ${a} = ${n};`,
    `guard ${a} == ${n};`,
    "effect z = 1;",
    "sync c!;",
  ]);
}

export function tinyScenario(shape: keyof typeof SHAPES, memories: readonly Scenario["options"]["memory"][]) {
  return randomDice.map((tape): Scenario => {
    const dice = new Dice(tape);
    const processes = SHAPES[shape](dice).map(
      (transitions, i) => `process P${i} { byte own; state s0, s1, s2, s3; init s0; trans ${transitions}; }`,
    );
    const channel = shape === "waiting" ? "channel c;" : "";
    const model = parseModel({ name: shape, text: `byte x, y, z; ${channel} ${processes.join("\n")} system async;` });
    const conditions = shape === "waiting" ? [dice.chance(0.6) ? inState("P0", "s1") : globalRef("z")] : [];
    return {
      model,
      conditions,
      options: { memory: dice.pick(memories), depth: dice.between(1, 2) },
      tape: tape.toReversed(),
    };
  });
}
