// Programs that hand values over through a few globals. Each model draws on a small part of the forms of reads and
// writes, so that some elements are never read, some locals decide nothing, and slicing has as much to do as the rest.
import { binary, globalRef, inState, literal, localRef } from "../../../src/model/build.js";
import { parseModel } from "../../../src/syntax/parse.js";
import { Dice, randomDice } from "../../support/random-model.js";
import type { Scenario } from "./scenario.js";

const PLACES = [
  "a[0]",
  "a[0]",
  "a[0]",
  "a[1]",
  "a[1]",
  "a[j]",
  "a[j]",
  "a[1 - j]",
  "a[k]",
  "a[x % 2]",
  "x",
  "x",
  "y",
  "g",
];
const UPDATES = [
  "j = 0",
  "j = 1",
  "j = 1",
  "j = 1 - j",
  "j = j + 1",
  "j = v % 2",
  "k = j",
  "k = 1",
  "v = 1",
  "j = j - 1",
];
const FOREIGN = ["P0.s1", "not P1.s2", "P0->j == 1", "P0->v == 0"];
const SYNCS = ["c!v", "c!x", "c?j", "c?x", "c?a[j]", "d!1", "d!a[j]", "d?j", "d?a[j]"];
const ORDERINGS = ["fence", "fence", "locked", "locked", "sfence", "membarrier"];

function handoverText(dice: Dice): string {
  const some = (forms: readonly string[], most: number) => dice.list(1, most, () => dice.pick(forms));
  const rate = (probability: number) => (dice.chance(probability) ? 0.25 : 0);
  const count = dice.pick([1, 2, 2, 2, 3]);
  // Either each process has an element to itself, or all write what is read.
  const owns = count > 1 && dice.chance(0.3);
  const read = owns ? ["a[j]"] : some(PLACES, 2);
  const written = [...read, ...some(PLACES, 1), "a[j]"];
  const [updates, orderings] = [some(UPDATES, 2), some(ORDERINGS, 2)];
  const [talks, peeks, orders, commits, claims] = [0.2, 0.2, 0.4, 0.1, 0.3].map(rate);
  const test = () => {
    if (dice.chance(peeks)) return dice.pick(FOREIGN);
    return `${dice.pick(dice.chance(0.9) ? read : ["j", "v"])} ${dice.pick(["==", "==", "!=", "<"])} ${dice.below(3)}`;
  };
  const update = () => dice.pick(owns ? ["j = 1 - j", ...updates] : updates);
  /** A program tends to open with a write of what it tests at its close. */
  const statement = (process: number, opens: boolean, closes: boolean) => {
    const store = (among = written) =>
      `${owns ? `a[${process % 2}]` : dice.pick(among)} = ${dice.pick(["0", "1", "1", "2", "2", "v", "1 - x"])}`;
    const action = () => dice.pick([store, store, store, store, update, update, () => `v = ${dice.pick(read)}`])();
    const tests = dice.chance(closes ? 0.8 : 0.2) ? dice.list(1, dice.pick([1, 2]), test) : [];
    const guard = tests.join(dice.pick([" and ", " or "]));
    const actions = guard ? dice.list(0, 1, action) : dice.list(1, 2, action);
    const effect = (opens && dice.chance(0.6) ? [store(read), update()] : actions).join();
    const stored = /\b([axy])(\[[^\]]*\])? = /.exec(effect)?.[1];
    const ordering = stored && dice.chance(0.4) ? `atomic ${stored}` : dice.pick(orderings);
    const sync = dice.chance(talks) ? dice.pick(SYNCS) : "";
    const parts = Object.entries({ guard, sync, effect }).map(([part, text]) => text && `${part} ${text};`);
    return [dice.chance(orders) && !commits ? `/*@ ${ordering} */` : "", ...parts].join(" ");
  };
  const program = (process: number) => {
    const length = process < count ? dice.between(2, 6 - count) : 1;
    const last = dice.pick([0, length, length]);
    const line = dice.list(length, length, (i) => [i, i + 1 < length ? i + 1 : last]);
    const edges = [...line, ...dice.list(0, 1, () => [dice.below(length + 1), dice.below(length + 1)])];
    const transitions = edges.map(
      ([from, to], i) =>
        `s${from} -> s${to} { ${process < count ? statement(process, i === 0, i === length - 1) : ""} }`,
    );
    return `process P${process} { byte j = ${dice.below(2)}, k = ${dice.below(2)}, v; state s0, s1, s2, s3, s4, s5; init s0;
      ${dice.chance(2 * commits) ? "commit s1;" : ""} ${dice.chance(claims) ? `assert s${length}: ${test()};` : ""}
      /*@ end s${length} */ trans ${transitions.join(",\n")}; }`;
  };
  return `byte a[2] = {${dice.below(2)}, 0}, x; int y = ${dice.pick([1, -1])}; /*@ ghost */ byte g;
    channel c; channel {byte} d[1];
    ${dice.list(Math.max(2, count), Math.max(2, count), program).join("\n")} system async;`;
}

export function handoverScenario(memories: readonly Scenario["options"]["memory"][]) {
  return randomDice.map((tape): Scenario => {
    const dice = new Dice(tape);
    const parsed = parseModel({ name: "handover", text: handoverText(dice) });
    const model = { ...parsed, overflow: dice.pick(["error", "error", "wrap"] as const) };
    const data = () => binary(dice.pick([globalRef("g"), globalRef("y"), localRef("P0", "v")]), "==", literal(1));
    const condition = () => (dice.chance(0.85) ? inState(`P${dice.below(2)}`, `s${dice.between(2, 4)}`) : data());
    const options = { memory: dice.pick(memories), depth: dice.between(1, 2) };
    return { model, conditions: dice.list(1, 2, condition), options, tape: tape.toReversed() };
  });
}
