// Makes a small model large and wide, for threads, growing tables and keys of every length. Each counter is a process
// with an array. One element counts. The others copy it or stay 0, so that many states differ in one word only.

import { all, assign, binary, buildProcess, globalRef, literal, localRef } from "../../src/model/build.js";
import type { Model, Process } from "../../src/model/model.js";
import type { Dice } from "../support/random-model.js";

/** How many elements do not count. Two fill a word. */
const FILLERS = [0, 0, 0, 0, 1, 2, 4, 6, 8, 10, 12, 16, 24, 40, 80, 150];

/** Multiplies the number of states by about `factor`. */
export function withBallast(model: Model, factor: number, dice: Dice): Model {
  const [count, fillers] = [dice.between(2, 5), dice.pick(FILLERS)];
  const stops = dice.chance(0.6);
  const counters: Process[] = [];
  for (let left = count; left > 0; left--) {
    const values = Math.max(2, Math.round(factor ** (1 / left)));
    const length = 1 + Math.floor((fillers + left - 1) / count);
    counters.push(counter(`B${left}`, { values, length, stops }, model, dice));
    factor /= values;
  }
  return { ...model, processes: [...model.processes, ...counters] };
}

interface Shape {
  readonly values: number;
  readonly length: number;
  /** Counters that stop leave the model its deadlocks, and add no cycle. */
  readonly stops: boolean;
}

function counter(name: string, { values, length, stops }: Shape, model: Model, dice: Dice): Process {
  const element = (index: number) => localRef(name, "v", literal(index));
  const [at, stride] = [dice.below(length), length === 1 ? 1 : Math.floor(30_000 / (values + 1))];
  const [value, top] = [element(at), literal(stride * values)];
  // The range analysis cannot see that this is 0.
  const zero = binary(binary(value, "%", literal(stride)), "*", literal(values));
  const copies = dice.pick([0, 0.5, 1]);
  const others = [...Array(length).keys()].filter((index) => index !== at);
  const watched = dice.pick(model.variables);
  const guards = [
    ...(stops ? [binary(value, "<", literal(stride * (values - 1)))] : []),
    ...(dice.chance(0.3)
      ? [binary(globalRef(watched.name, watched.array ? literal(0) : undefined), "!=", literal(1))]
      : []),
  ];
  const effect = [
    assign(value, binary(binary(value, "+", literal(stride)), "%", top)),
    ...others.map((index) => assign(element(index), dice.chance(copies) ? value : zero)),
  ];
  return buildProcess({
    name,
    states: ["s"],
    variables: [{ name: "v", type: "int", constant: false, array: true, initial: Array(length).fill(0) }],
    transitions: [
      { from: "s", to: "s", guard: all(guards), effect, origin: { kind: "user", process: name, transition: 1 } },
    ],
  });
}
