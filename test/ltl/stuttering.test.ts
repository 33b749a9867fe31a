import fc from "fast-check";
import { expect, it } from "vitest";
import { isStutterInvariant } from "../../src/ltl/stuttering.js";
import { parseModel } from "../../src/syntax/parse.js";
import { hasAcceptingCycle } from "../support/accepting-cycle.js";
import { runs } from "../support/seed.js";
import { stateGraph } from "../support/state-graph.js";

/** A system whose only run is the word, over p, with an automaton that watches it. */
function watching(automaton: string, prefix: number[] = [], cycle: number[] = [0]) {
  const word = [...prefix, ...cycle];
  const steps = word.map((_, i) => {
    const next = i + 1 < word.length ? i + 1 : prefix.length;
    return `w${i} -> w${next} { effect p = ${word[next]}; }`;
  });
  const text = `byte p = ${word[0]}; process W { state ${word.map((_, i) => `w${i}`)}; init w0; trans ${steps}; }
    process N { state q0, q1, q2; init q0; accept q2; trans ${automaton}; } system async property N;`;
  return parseModel({ name: "word.dve", text });
}

it.each([
  ["F G p", true, "q0 -> q0 {}, q0 -> q2 { guard p; }, q2 -> q2 { guard p; }"],
  ["X p", false, "q0 -> q1 {}, q1 -> q2 { guard p; }, q2 -> q2 {}"],
  ["p twice in a row", false, "q0 -> q0 {}, q0 -> q1 { guard p; }, q1 -> q2 { guard p; }, q2 -> q2 {}"],
  [
    "an even number of not p, then p",
    false,
    "q0 -> q1 { guard not p; }, q1 -> q0 { guard not p; }, q0 -> q2 { guard p; }, q2 -> q2 {}",
  ],
  [
    "not p in steps of one or two, then p",
    true,
    "q0 -> q0 { guard not p; }, q0 -> q1 { guard not p; }, q1 -> q0 { guard not p; }, q0 -> q2 { guard p; }, q2 -> q2 {}",
  ],
])("%s: %s", (_, invariant, automaton) => {
  expect(isStutterInvariant(watching(automaton).property!)).toBe(invariant);
});

it("never calls an automaton invariant that tells a word from a stretched one", () => {
  const state = fc.integer({ min: 0, max: 2 });
  const edge = fc
    .tuple(state, state, fc.constantFrom("1", "p", "not p"))
    .map(([a, b, guard]) => `q${a} -> q${b} { guard ${guard}; }`);
  const letters = fc.array(fc.tuple(fc.integer({ min: 0, max: 1 }), fc.integer({ min: 1, max: 3 })), {
    minLength: 1,
    maxLength: 3,
  });
  const plain = (word: number[][]) => word.map(([letter]) => letter);
  const stretched = (word: number[][]) => word.flatMap(([letter, times]) => Array(times).fill(letter));
  fc.assert(
    fc.property(fc.array(edge, { minLength: 4, maxLength: 8 }), letters, letters, (edges, prefix, cycle) => {
      fc.pre(isStutterInvariant(watching(edges.join()).property!));
      const accepts = (form: typeof plain) =>
        hasAcceptingCycle(stateGraph(watching(edges.join(), form(prefix), form(cycle)))!);
      expect(accepts(stretched)).toBe(accepts(plain));
    }),
    runs(300),
  );
});
