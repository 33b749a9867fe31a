import { describe, expect, test } from "vitest";
import { printDot } from "../../src/export/dot.js";
import { printPromela } from "../../src/export/promela.js";
import { InputError } from "../../src/model/diagnostic.js";
import { parseExpression, parseModel } from "../../src/syntax/parse.js";
import { source } from "../support/dve.js";

const NOTHING = { invariants: [], deadlock: false };
const model = parseModel(
  source(`byte x, a[2] = {3}; channel c;
    process P { state s, t; init s; commit t; trans s -> t { guard x & 1; sync c!x; effect a[x] = x + 1; }; }
    process Q { byte y; state s; init s; trans s -> s { sync c?y; }; }
    process N { state q; init q; accept q; trans q -> q { guard P.s; }; }
    system async property N;`),
);

// What these texts mean to Spin is tested in test/spin.
describe("Promela", () => {
  test("has one step for a rendezvous, with its run-time checks", () => {
    expect(printPromela(model, NOTHING)).toContain(
      "v_Q_y = v_x; at_P = IN_P_t; assert(v_x < 2); tmp_value = (v_x + 1); " +
        "assert(0 <= tmp_value && tmp_value <= 255); v_a[v_x] = tmp_value; tmp_value = 0 }",
    );
  });

  test("wraps in place of a range check when asked", () => {
    expect(printPromela({ ...model, overflow: "wrap" }, NOTHING)).toContain("v_a[v_x] = ((v_x + 1) & 255) }");
  });

  test("asserts invariants and the absence of deadlock", () => {
    const text = printPromela(model, { invariants: [parseExpression(source("x < 1"), model)], deadlock: true });
    expect(text).toContain("d_step { !(v_x < 1) -> assert(false) }");
    expect(text).toContain("atomic { timeout -> assert(false) }");
  });

  test("keeps a note inside its comment", () => {
    const [first] = printPromela({ ...model, notes: ["a */ b\n#include /* c"] }, NOTHING).split("\n");
    expect(first).toBe("/* a * / b #include / * c */");
  });

  test("refuses an initialiser that Spin cannot parse", () => {
    const initial = Array.from({ length: 10_000 }, (_, i) => i % 2);
    const variables = [model.variables[0], { ...model.variables[1], initial }];
    expect(() => printPromela({ ...model, variables }, NOTHING)).toThrow(InputError);
  });
});

describe("Graphviz", () => {
  const [send] = model.processes[0].transitions;

  test("shows states, their kinds and the clauses of transitions", () => {
    const text = printDot(model);
    expect(text).toContain('p0_1 [label="t", style=filled');
    expect(text).toContain('p2_0 [label="q", peripheries=2]');
    expect(text).toContain(String.raw`p0_0 -> p0_1 [label="[x &amp; 1]\nc!x\na[x] = x + 1"]`);
  });

  test("marks sticky transitions and the placement, as plain text", () => {
    const label = (transition: unknown) => (transition === send ? 'fence "\\N\n' : undefined);
    const text = printDot(model, { sticky: new Set([send.origin]), label });
    expect(text).toContain(String.raw`[label="fence \"\\N \nsticky\n[x`);
    expect(text.match(/color=red/g)).toHaveLength(1);
  });
});
