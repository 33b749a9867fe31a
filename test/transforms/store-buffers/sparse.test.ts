import { expect, it } from "vitest";
import { parseModel } from "../../../src/syntax/parse.js";
import { insertBuffers } from "../../../transforms/store-buffers/insert.js";
import { expectAgreement } from "./agreement.js";

/** P names its elements outright, but in its assertion. Q computes an index, which can be out of bounds. */
const model = parseModel({
  name: "sparse.dve",
  text: `const byte FAR = 90; byte a[100];
  process P { byte at = 7, seen; state s, t, u; init s; assert t: a[at] == 1, u: a[at] == 2; trans
    s -> t { effect a[7] = 1, a[FAR + 1] = a[7] + 1; },
    t -> u { guard a[91] == 2; effect seen = a[3], a[7] = 3, at = 91; }; }
  process Q { byte i = 3; state s; init s; trans s -> s { effect a[3] = a[i] + 1, i = i + 88; }; }
  system async;`,
});

it("gives a process cells only for the few elements of a long array that it names", () => {
  const { variables } = insertBuffers(model, { memory: "pso", depth: 1 }).model;
  const lengths = Object.fromEntries(variables.map(({ name, initial }) => [name, initial.length]));
  expect(lengths).toMatchObject({ sb_a_P: 2, i_a_P: 2, sb_a_Q: 100 });
});

it.each([
  { depth: 1 },
  { depth: 2, encoding: "split" },
  { depth: 2, placement: [{ kind: "sfence", process: "P", transition: 2 }] },
  { depth: 1, placement: [{ kind: "atomic", variable: "a", process: "P", transition: 2 }] },
] as const)("such cells equal the direct semantics: %j", (options) => {
  expect(expectAgreement(model, { memory: "pso", ...options }, 2000)).toBe(true);
});
