// Models on which a reduction that went a little further would say "holds".
import { describe, expect, test } from "vitest";
import { check, exportTo, parse, type Request } from "../../../src/index.js";

async function expectViolated(text: string, request: Request) {
  const model = parse(`${text} system async${text.includes("process Never") ? " property Never" : ""};`);
  for (const reduce of ["none", "auto"] as const) {
    expect((await check(model, { ...request, reduce, engine: "explicit" })).verdict, reduce).toBe("violated");
  }
}

describe.each(["pso", "tso"] as const)("under %s, a fenced rendezvous may starve its partner", (memory) => {
  test.each([
    ["private", ""],
    ["silent", "guard x == 0;"],
  ])("while a %s store is pending", async (_, guard) => {
    const model = `byte x; channel c;
      process R { state a, b, d; init a; trans
        a -> b { effect x = 0; }, b -> d {}, d -> a {}, a -> a { sync c?; }, b -> b { sync c?; }, d -> d { sync c?; }; }
      process Q { state wait, done; init wait; trans wait -> done { ${guard} sync c!; }; }`;
    await expectViolated(model, { memory, placement: "fence R:6", fair: true, ltl: ["F Q.done"] });
  });
});

test("a property process that ignores stuttering may still fail only at a certain step", async () => {
  const model = `byte i, a[2];
    process P { state s, t; init s; trans s -> t { effect i = 5; }; }
    process Q { state s, t; init s; trans s -> t {}; }
    process Never { state q0, q1, q2; init q0; trans q0 -> q1 {}, q1 -> q2 { guard a[i] == 0; }; }`;
  await expectViolated(model, {});
});

test("a silent flush is not taken at once where it decides what a deeper PSO queue loses", async () => {
  // The 2 replaces the 1 only behind the pending 0. Without that 0, the 3 replaces the 2.
  const model = `byte x;
    process W { state a, b, c, d, done; init a; trans
      a -> b { effect x = 0; }, b -> c { effect x = 1; }, c -> d { effect x = 2; }, d -> done { effect x = 3; }; }
    process R { state a, b, saw; init a; trans a -> b { guard W.done and x == 0; }, b -> saw { guard x == 2; }; }`;
  await expectViolated(model, { memory: "pso", depth: 2, invariants: ["not R.saw"] });
});

test("a model without buffers for its private globals says what it keeps", async () => {
  const model = parse("byte x; process P { state s; init s; trans s -> s { effect x = 1; }; } system async;");
  expect(await exportTo("dve", model, { memory: "pso", reduce: ["private"] })).toContain("// Reduced by private.");
});

describe.each(["pso", "tso"] as const)("under %s, a lazy flush", (memory) => {
  const depth = 2;

  test("still comes before the store of another process to the same location", async () => {
    const model = `byte x;
      process A { state a, b, c; init a; trans a -> b { effect x = 1; }, b -> c { guard B.b and x == 2; }; }
      process B { state a, b; init a; trans a -> b { effect x = 2; }, b -> b {}; }`;
    await expectViolated(model, { memory, depth, invariants: ["not A.c"] });
  });

  test("is still seen by an assertion", async () => {
    const model = `byte x;
      process A { state a, b; init a; trans a -> b { effect x = 1; }, b -> b {}; }
      process B { state a; init a; assert a: x == 0; trans a -> a {}; }`;
    await expectViolated(model, { memory, depth });
  });

  test("still leads to the deadlock after the last step", async () => {
    const model = `byte x;
      process A { state a, b; init a; trans a -> b { effect x = 1; }; }
      process B { state a, b; init a; trans a -> b { guard x == 0; }; }`;
    await expectViolated(model, { memory, depth, deadlock: true });
  });
});

test("a process that waits is not sent ahead where its being too late is a deadlock", async () => {
  const model = `byte x;
    process A { state a, b; init a; trans a -> b { guard x == 0; }, b -> b {}; }
    process B { state a, b; init a; trans a -> b { effect x = 1; }; }`;
  await expectViolated(model, { deadlock: true });
});

describe("an element is not stale before a write to another, though the index of that write", () => {
  const model = (last: string) => `byte a[2];
    process P { byte j; state s, t, u, v, saw, other; init s; trans
      s -> t { effect a[0] = 1; }, t -> u { effect j = 1; }, u -> v { effect a[j] = 1; }, v -> saw { guard a[0] == 1; }
      ${last}; }`;

  test("is sliced away", () => expectViolated(model(""), { invariants: ["not P.saw"] }));

  test("is dead", () =>
    expectViolated(model(", saw -> other { effect j = 0, a[1] = 0; }, other -> s { guard a[1] == j; }"), {
      invariants: ["not P.saw"],
    }));
});

test("the search for a run that loses no value does not go by an index that is stale", async () => {
  const model = `byte x, a[2];
    process P { state s, t, u, v; init s; trans
      s -> t { /*@ atomic x */ effect x = 1; }, t -> u { effect a[1] = 1; },
      u -> v { /*@ atomic a */ effect x = 1, a[x] = 2; }; }`;
  await expectViolated(model, { memory: "pso", depth: 2, ltl: ["F (a[1] == 1)"] });
});
