// Short programs like those for mutual exclusion: they index a shared array by a local, wait, and write before they read.
import { binary, globalRef, inState, literal, localRef } from "../../../src/model/build.js";
import { parseModel } from "../../../src/syntax/parse.js";
import { Dice, randomDice } from "../../support/random-model.js";
import { randomPlacement, type Scenario } from "./scenario.js";

function statement(dice: Dice, process: number, talks: boolean): string {
  const value = () => dice.pick(["0", "1", "1", "2", "j", "v"]);
  const shared = () => dice.pick(["a[j]", "a[j]", `a[${process % 2}]`, "a[1 - j % 2]", "x", "x", "y"]);
  const compare = (left: string) => `${left} ${dice.pick(["==", "==", "!=", "<", ">"])} ${dice.below(3)}`;
  const test = () => compare(dice.pick([shared(), shared(), "j", "v", "v % 2"]));
  const guard = dice.pick(["", "", test(), test(), `j < 2 and ${test()}`, `${test()} or ${test()}`]);
  const store = () =>
    dice.pick([
      `${shared()} = ${value()}`,
      `${shared()} = ${value()}`,
      `v = ${shared()}`,
      dice.pick(["j = 0", "j = 1", "j = (j + 1) % 2", "j = v % 2", "v = (v + 1) % 3", "v = 2", "j = j + 1"]),
    ]);
  const effect = dice.list(0, 2, store).join();
  const sync = talks && dice.chance(0.3) ? dice.pick(["c!v", "c!x", "c?v", "c?j", "c?x", "c?a[j]"]) : "";
  return Object.entries({ guard, sync, effect })
    .map(([part, text]) => text && `${part} ${text};`)
    .join(" ");
}

function program(dice: Dice, process: number, talks: boolean): string {
  const length = dice.between(2, 4);
  const last = dice.pick([0, length]);
  const line = dice.list(length, length, (i) => [i, i + 1 < length ? i + 1 : last]);
  const edges = [...line, ...dice.list(0, 1, () => [dice.below(length), dice.below(length + 1)])];
  const transitions = edges.map(([from, to]) => `s${from} -> s${to} { ${statement(dice, process, talks)} }`);
  const commit = dice.chance(0.05) ? "commit s1;" : "";
  const claim = dice.chance(0.2) ? `assert s${dice.between(1, 3)}: ${dice.pick(["x", "v", "a[j]"])} != 2;` : "";
  return `byte j, v; state s0, s1, s2, s3, s4; init s0; ${commit} ${claim} trans ${transitions.join()};`;
}

export function scanningScenario(memories: readonly Scenario["options"]["memory"][]) {
  return randomDice.map((tape): Scenario => {
    const dice = new Dice(tape);
    const talks = dice.chance(0.25);
    const processes = dice.list(2, dice.pick([2, 3]), (i) => `process P${i} { ${program(dice, i, talks)} }`);
    const text = `byte a[2], x, y = 1; channel c; ${processes.join("\n")} system async;`;
    const model = parseModel({ name: "scanning", text });
    const condition = () => {
      const process = `P${dice.below(2)}`;
      const data = binary(dice.pick([globalRef("y"), localRef(process, "v")]), "==", literal(dice.below(3)));
      return dice.chance(0.7) ? inState(process, `s${dice.between(1, 4)}`) : data;
    };
    const placement = dice.chance(0.3) ? randomPlacement(model, dice) : [];
    const options = { memory: dice.pick(memories), depth: dice.between(1, 2), placement };
    return { model, conditions: dice.list(1, 2, condition), options, tape: tape.toReversed() };
  });
}
