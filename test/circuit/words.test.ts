import fc from "fast-check";
import { expect, it } from "vitest";
import { Aig } from "../../src/circuit/aig.js";
import { constant, constantOf, fromBits, widthOf, Words } from "../../src/circuit/words.js";
import { BINARY, UNARY } from "../../src/model/arithmetic.js";
import { runs } from "../support/seed.js";

const RANGES = [
  [0, 0],
  [0, 1],
  [-1, 0],
  [0, 7],
  [-4, 3],
  [0, 255],
  [-32768, 32767],
  [0, 2 ** 31 - 1],
  [-(2 ** 31), 2 ** 31 - 1],
];

const operand = fc.constantFrom(...RANGES.map(([min, max]) => ({ min, max }))).chain((range) =>
  fc.record({
    range: fc.constant(range),
    value: fc.oneof(fc.integer(range), fc.constantFrom(range.min, range.max)),
    known: fc.constantFrom(false, false, true),
  }),
);

it("computes as the model's arithmetic does, at any width", () => {
  fc.assert(
    fc.property(operand, operand, (a, b) => {
      const words = new Words(new Aig());
      const high: number[] = [];
      const [x, y] = [a, b].map(({ range, value, known }) => {
        if (known) return constant(value);
        const bits = Array.from({ length: widthOf(range) }, () => words.aig.variable());
        high.push(...bits.filter((_, i) => (value >> i) & 1));
        return fromBits(range, (i) => bits[i]);
      });
      const cases = [
        ...Object.entries(UNARY).map(([name, apply]) => [name, words.unary(name as never, x), apply(a.value)] as const),
        ...Object.entries(BINARY)
          .filter(([name]) => b.value !== 0 || !"/%".includes(name))
          .map(([name, apply]) => [name, words.binary(name as never, x, y), apply(a.value, b.value)] as const),
      ];
      const valueOf = words.aig.simulate(high);
      expect(cases.map(([name, word]) => [name, constantOf(word.map((bit) => Number(valueOf(bit))))])).toEqual(
        cases.map(([name, , value]) => [name, value]),
      );
      expect(Math.max(...cases.map(([, word]) => word.length))).toBeLessThanOrEqual(32);
    }),
    runs(300),
  );
});

it("builds a gate once", () => {
  const aig = new Aig();
  const bits = Array.from({ length: 3000 }, () => aig.variable());
  const first = aig.all(bits);
  const { size } = aig;
  expect([bits.reduce((all, bit) => aig.and(bit, all)), aig.size]).toEqual([first, size]);
});
