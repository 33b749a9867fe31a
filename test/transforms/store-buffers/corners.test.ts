import { describe, expect, it } from "vitest";
import { sites } from "../../../src/model/placement.js";
import { printModel } from "../../../src/syntax/print.js";
import { insertBuffers } from "../../../transforms/store-buffers/insert.js";
import { parsePlacement } from "../../../transforms/store-buffers/placement-file.js";
import { dve, line } from "../../support/dve.js";
import { countGraph, stateGraph } from "../../support/state-graph.js";
import { bufferedGraph, expectAgreement } from "./agreement.js";
import { fixture, violation } from "./violations.js";

/** A process that takes the steps one after another, from s0. */

const CORNERS = {
  "a read after a write": `byte x, y; ${line("P", ["effect x = 1, y = x, x = x + y;"])}`,
  "an index assigned earlier": `byte a[3], i; ${line("P", ["effect i = 2, a[i] = 1, j = a[i], a[j] = 2;"], { locals: "byte j;" })}`,
  "an array that indexes itself": `byte a[3]; ${line("P", ["effect a[a[0]] = 1;", "effect a[a[0]] = 2;", "effect a[a[1]] = a[a[0]];"])}`,
  "an index that is valid only in its low bits": `byte a[2]; ${line("P", ["effect a[0] = 1;", "effect a[a[0] * 256] = 1;"])}`,
  "an index into the next variable": `byte a[2], b; ${line("P", ["effect b = 2, a[0] = 1;", "effect j = a[b];"], { locals: "byte j;" })}`,
  "an index that reads the control state": `byte a[2]; channel c; ${line("P", ["sync c?a[P.s1]; effect a[P.s1] = 2;"])} ${line("Q", ["sync c!1;"])}`,
  "a byte beside an int": `byte b; int n; ${line("P", ["effect n = 300;", "effect b = n;", "effect n = b - 50;"])}`,
  "a target that moves the next one": `byte a[2], i; channel c; ${line("P", ["sync c?{i, a[i]};", "sync c?{j, a[j + i]};", "sync c?{j, a[j + i]};"], { locals: "byte j;" })} ${line("Q", ["sync c!{1, 5};", "sync c!{1, 6};", "sync c!{0, 7};"])}`,
  "a value sent after one was received": `byte x, y; channel c; ${line("P", ["sync c?{x, y};"])} ${line("Q", ["sync c!{1, x + 1};"])}`,
  "a rendezvous conflict": `byte a[2]; channel c; ${line("P", ["sync c?; effect a[0] = 1;"])} ${line("Q", ["sync c!; effect a[1] = 1;"])}`,
  "a target that the sender assigns": `byte x, y; channel c; ${line("P", ["sync c?x; effect y = 1;"])} ${line("Q", ["sync c!1; effect x = 2;"])}`,
  "a sender's index that the receiver changes": `byte a[2], i; channel c; ${line("P", ["sync c?; effect i = 1;"])} ${line("Q", ["effect a[1] = 1;", "sync c!; effect a[i] = a[i] + 1;"])}`,
  "names that are taken": `byte x, sb_x_P, i_x_P, n_P; ${line("P", ["effect x = 1, n_P = 2;"], { locals: "byte sb_P, MM;" })} ${line("Q", ["effect x = 3, i_x_P = x;"], { locals: "byte x;" })}`,
  "a committed section": `byte x, y; ${line("P", ["effect x = 1;", "effect x = 2, y = 1;", "effect x = 3;"], { more: "commit s1, s2;" })} ${line("Q", ["effect y = 2;"])}`,
};

describe.each(Object.entries(CORNERS))("%s", (_, text) => {
  it.each(["tso", "pso"] as const)("is as in the direct semantics under %s", (memory) => {
    const parsed = dve(text);
    const placements = [[], ...sites(parsed, ["atomic", "fence"]).map((item) => [item])];
    for (const model of [parsed, { ...parsed, overflow: "wrap" as const }]) {
      for (const placement of placements) {
        expect(expectAgreement(model, { memory, depth: 1, placement, encoding: "split" })).toBe(true);
        expect(expectAgreement(model, { memory, depth: 2, placement })).toBe(true);
      }
    }
  });
});

describe("the output", () => {
  it("has Havel's names at depth 1", () => {
    const text = printModel(insertBuffers(fixture("two-writes").model, { memory: "pso", depth: 1 }).model);
    expect(text).toContain("start -> half { effect sb_y_Setter = 1, i_y_Setter = 1; }");
    expect(text).toMatch(/process MM[^]*guard i_y_Setter; effect y = sb_y_Setter, i_y_Setter = 0, sb_y_Setter = 0;/);
  });

  const reader = (count: number) => {
    const names = Array.from({ length: count }, (_, i) => `x${i}`);
    return dve(
      `byte ${names}; ${line("P", [`guard ${names.join(" + ")} == 0; effect ${names.map((x) => `${x} = 1`)};`])}`,
    );
  };

  it("has 2^n copies of a transition with n reads only when split", () => {
    const copies = (encoding: "linear" | "split") =>
      insertBuffers(reader(4), { memory: "pso", depth: 1, encoding }).model.processes[0].transitions.length;
    expect([copies("linear"), copies("split")]).toEqual([1, 16]);
  });

  it("is refused when splitting is absurd, or the depth is", () => {
    expect(() => insertBuffers(reader(40), { memory: "pso", depth: 1, encoding: "split" })).toThrow("split-too-large");
    for (const depth of [0, 1.5, 1e6])
      expect(() => insertBuffers(reader(1), { memory: "tso", depth })).toThrow("bad-depth");
  });

  it("can be read again when a fence waits for a long array", () => {
    const model = dve(`byte a[1200], i; ${line("P", ["effect i = 1, a[i] = 1;"])}`);
    const buffered = insertBuffers(model, { memory: "pso", depth: 1, placement: sites(model, ["fence"]) }).model;
    expect(dve(printModel(buffered).replace("system async;", "")).processes[1].transitions).toHaveLength(1201);
  });

  it("has no buffer for what is only read, only written atomically, or named as unbuffered", () => {
    const model = dve(`byte r, x, y, a[3]; ${line("P", ["effect x = r, y = 1, a[2 - 1] = 1;"])}`);
    const placement = parsePlacement({ name: "p", text: "atomic x P:1" }, model);
    const { queues } = insertBuffers(model, { memory: "pso", depth: 1, placement, unbuffered: new Set(["y"]) });
    expect(queues.map(({ name }) => name)).toEqual(["P:a[1]"]);
  });
});

describe("a committed process", () => {
  const model = dve(CORNERS["a committed section"]);

  it("is not deadlocked by a fence or a full queue", () => {
    const buffered = insertBuffers(model, { memory: "tso", depth: 1, placement: sites(model, ["fence"]) }).model;
    const { interpreter, states, edges } = stateGraph(buffered)!;
    const stuck = states.filter((_, i) => edges[i].length === 0);
    expect(new Set(stuck.map((state) => interpreter.controlState(buffered.processes[0], state)))).toEqual(
      new Set(["s3"]),
    );
  });

  it("makes exactly the queues idle that cannot flush", () => {
    const { buffered, graph } = bufferedGraph(model, { memory: "pso", depth: 2 }, 1000)!;
    graph.states.forEach((state, i) => {
      const origins = graph.edges[i].map(({ step }) => step.moves[0].transition.origin);
      const flushes = buffered.queues.map((_, queue) => origins.some((o) => o.kind === "flush" && o.queue === queue));
      expect(buffered.queues.map(({ idle }) => graph.interpreter.evaluate(idle, state) === 0)).toEqual(flushes);
    });
  });
});

describe("the bound", () => {
  it.each([
    ["pso", 1, false, ["effect x = 1;", "effect y = 1;"]],
    ["pso", 1, true, ["effect x = 1;", "effect x = 2;"]],
    ["pso", 2, false, ["effect x = 1;", "effect x = 2;"]],
    ["pso", 1, true, ["effect x = 1, x = 2;"]],
    ["pso", 1, false, ["effect x = 1;", "guard x == 0; effect x = 2;"]],
    ["pso", 1, false, ["effect a[y] = 1, a[y + 1] = 1;"]],
    ["pso", 1, false, ["effect y = 2, a[0] = 1;", "guard y < 2; effect a[y] = 1;"]],
    ["pso", 3, false, ["effect y = 1, a[y] = 1, y = 0, a[y] = 1;"]],
    ["tso", 1, true, ["effect x = 1;", "effect y = 1;"]],
    ["tso", 2, false, ["effect x = 1;", "effect y = 1;"]],
    ["tso", 1, false, ["effect x = 1, y = 1;"]],
  ] as const)("under %s at depth %i is met (%s) by %j", (memory, depth, met, steps) => {
    const model = dve(`byte x, y, a[2]; ${line("P", [...steps])}`);
    expect(bufferedGraph(model, { memory, depth }, 1000)!.boundMet.includes(true)).toBe(met);
  });
});

describe("a store fence", () => {
  const buffered = (text: string, items: string, memory: "tso" | "pso", depth = 2) => {
    const model = dve(`byte x, y, z; ${text}`);
    return insertBuffers(model, { memory, depth, placement: parsePlacement({ name: "p", text: items }, model) }).model;
  };
  const stores = line("P", ["effect x = 1;", "effect y = 1;", "effect x = 2;"]);

  it.each([1, 2])("orders stores at depth %i", (depth) => {
    expect(violation(buffered(stores, "", "pso", depth), "y imply x")).toBeDefined();
    expect(violation(buffered(stores, "sfence P:2", "pso", depth), "y imply x")).toBeUndefined();
    expect(violation(buffered(stores, "sfence P:2\natomic y P:2", "pso", depth), "y imply x")).toBeUndefined();
  });

  it("holds back no load, even after a later store", () => {
    const writer = line("P", ["effect x = 1;", "effect y = 1;", "effect r = z;"], { locals: "byte r;" });
    expect(violation(buffered(writer, "sfence P:2", "pso"), "P.s3 imply x")).toBeDefined();
  });

  it("does nothing under TSO", () => {
    const counts = (items: string) => countGraph(stateGraph(buffered(stores, items, "tso"))!);
    expect(counts("sfence P:2")).toEqual(counts(""));
  });
});

it.each(["tso", "pso"] as const)("reads the newest entry of a long queue under %s", (memory) => {
  const model = dve(`byte x; process P { state s; init s; trans s -> s { guard x < 35; effect x = x + 1; }; }`);
  expect(expectAgreement(model, { memory, depth: 36 }, 800)).toBe(true);
});

it("refuses indices so deeply nested that the code would explode", () => {
  const nested = (levels: number) => () => {
    const effect = `effect a[1] = ${"a[".repeat(levels)}0${"]".repeat(levels)};`;
    return insertBuffers(dve(`byte a[2]; ${line("P", [effect])}`), { memory: "pso", depth: 1 });
  };
  expect(nested(6)).not.toThrow();
  expect(nested(7)).toThrow("the limit of 6 indices inside one another");
});
