import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { check, parse, print, repair } from "../../src/index.js";
import type { Model, UserOrigin } from "../../src/model/model.js";
import { slotsOf, type State } from "../../src/model/slots.js";
import { catchFault, evaluate } from "../../src/semantics/evaluate.js";
import { type Access, execute, movesOf } from "../../src/semantics/execute.js";
import { Fault, Interpreter } from "../../src/semantics/interpreter.js";
import { joinedSteps } from "../../transforms/split-accesses/joined.js";
import { splitAccesses } from "../../transforms/split-accesses/split.js";
import { projection } from "../../transforms/store-buffers/source-state.js";
import { randomAnnotatedModel } from "../support/random-annotations.js";
import { randomModel } from "../support/random-model.js";
import { runs } from "../support/seed.js";
import { ERROR, reachesError, stateGraph } from "../support/state-graph.js";

const PAUSE = Symbol("pause");

/**
 * The states between steps, if a process makes one shared access at a time. It runs its step again from the start for
 * each, with the values that it has read so far. For models without channels, commitment or reads of other processes.
 */
function oneByOne(model: Model, limit: number) {
  const slots = slotsOf(model);
  type Attempt = { transition: number; log: number[] } | null;
  const seen = new Map<string, [State, Attempt[]]>();
  const add = (state: State, attempts: Attempt[]) => seen.set(JSON.stringify([state, attempts]), [state, attempts]);
  const isShared = (slot: number) => slots.all[slot].kind === "variable" && !slots.all[slot].process;
  const outcomes = new Set<string>();
  add(
    slots.initialState(),
    model.processes.map(() => null),
  );
  for (const [state, attempts] of seen.values()) {
    if (seen.size > limit) return undefined;
    if (attempts.every((attempt) => !attempt)) outcomes.add(state.join());
    model.processes.forEach((process, p) =>
      movesOf(process).forEach((move, transition) => {
        if (move.transition.from !== process.states[state[slots.process(process.name).slot]]) return;
        if (attempts[p] && attempts[p].transition !== transition) return;
        const [old, memory] = [attempts[p]?.log ?? [], [...state]];
        const log = [...old];
        let count = 0;
        const touch = (act: () => number) => {
          if (count > old.length) throw PAUSE;
          return (log[count++] ??= act());
        };
        const access: Access = {
          read: (own, slot) => (isShared(slot) ? touch(() => memory[slot]) : own[slot]),
          write: (own, slot, value) =>
            void (isShared(slot) ? touch(() => ((memory[slot] = value), 0)) : (own[slot] = value)),
        };
        try {
          const { guard } = move.transition;
          const after = catchFault(() =>
            !guard || evaluate(guard, slots, (slot) => access.read(state, slot, move))
              ? execute(model, state, { moves: [move] }, access)
              : undefined,
          );
          if (after instanceof Fault) outcomes.add("error");
          else if (after)
            add(
              after.map((value, slot) => (isShared(slot) ? memory[slot] : value)),
              attempts.with(p, null),
            );
        } catch (thrown) {
          if (thrown !== PAUSE) throw thrown;
          add(memory, attempts.with(p, { transition, log }));
        }
      }),
    );
  }
  return outcomes;
}

/** The split model's graph, and those of its states in which no effect is half done. */
function splitGraph(model: Model, limit: number) {
  const split = splitAccesses(model);
  fc.pre(split !== model);
  const graph = stateGraph(split, limit);
  fc.pre(graph !== undefined);
  const moments = slotsOf(split).all.flatMap((slot, i) =>
    slot.kind === "variable" && slot.variable.name.startsWith("effect_part") ? i : [],
  );
  const atRest = (state: State) => moments.every((slot) => state[slot] === 0);
  return { ...graph!, split, atRest, project: projection(split, model) };
}

describe("split random models", () => {
  it("reach what a process does that makes one access at a time", () => {
    const models = randomModel({
      channels: false,
      commit: false,
      foreign: false,
      processes: 2,
      transitions: 3,
      sharing: 0.8,
    });
    const property = fc.property(models, (model) => {
      const graph = splitGraph(model, 400);
      const expected = oneByOne(model, 800);
      fc.pre(expected !== undefined);
      const states = graph.states.filter(graph.atRest).map((state) => graph.project(state).join());
      expect(new Set([...states, ...(reachesError(graph) ? ["error"] : [])])).toEqual(expected);
    });
    fc.assert(property, runs(25));
  });

  it("keep every whole step, never spin, and are stuck only where no whole step is enabled", () => {
    const property = fc.property(randomAnnotatedModel({ processes: 2, transitions: 3, sharing: 0.8 }), (model) => {
      const { states, edges, split, atRest, project } = splitGraph(model, 300);
      const whole = new Interpreter(model);
      const originOf = ({ step }: (typeof edges)[0][0]) => step.moves[0].transition.origin as UserOrigin;
      expect(joinedSteps(split, []).filter(({ origin }) => (origin as UserOrigin).part !== 0)).toEqual([]);
      /** Where the steps from a state end, if no other process comes between their parts. */
      const ends = (i: number, mover?: string): string[] =>
        edges[i].flatMap((edge) => {
          const { process, tentative, part } = originOf(edge);
          if (mover && process !== mover) return [];
          if (edge.to === ERROR) return "error";
          if (tentative || part === 0) return [];
          return atRest(states[edge.to]) ? project(states[edge.to]).join() : ends(edge.to, process);
        });
      /** Follows the first read of a guard until none is left, and then takes each step. */
      const settle = (i: number, fuel: number): string[] => {
        expect(fuel).toBeGreaterThan(0);
        const read = edges[i].find((edge) => originOf(edge).tentative && edge.to !== ERROR);
        return read ? settle(read.to, fuel - 1) : ends(i);
      };
      states.forEach((state, i) => {
        if (!atRest(state)) return expect(edges[i].length > 0 || whole.committed(project(state)).length > 0).toBe(true);
        const next = whole.systemSteps(project(state)).map((step) => whole.fire(project(state), step));
        if (edges[i].length === 0) expect(next).toEqual([]);
        const reached = settle(i, 99);
        if (next.length === 0) expect(reached).toEqual([]);
        for (const one of next) expect(reached).toContain(one instanceof Fault ? "error" : one.join());
      });
    });
    fc.assert(property, runs(20));
  });
});

describe("--split-accesses", () => {
  const model = (globals: string, ...processes: string[]) =>
    parse(
      `${globals} ${processes.map((body, i) => `process ${"PQ"[i]} { byte r; state a, b, c; init a; ${body} }`).join("\n")} system async;`,
    );
  const split = { splitAccesses: true, threads: 1 };

  it("parts the loads of a guard, and says so when it is left out", async () => {
    const moving = model(
      "byte x, y = 1;",
      "trans a -> b { effect x = 1; }, b -> c { effect y = 0; };",
      "trans a -> b { guard x + y == 0; };",
    );
    const request = { invariants: ["not Q.b"], memory: "tso" } as const;
    expect(await check(moving, request)).toMatchObject({
      verdict: "holds",
      notes: [expect.stringMatching(/Q:1 \(line 2\)/)],
    });
    const { violation } = await check(moving, { ...request, ...split });
    expect(
      violation!.prefix.flatMap((event) => (event.kind === "step" && event.process === "Q" ? event.part : [])),
    ).toEqual([1, 2]);
  });

  it("loses an update unless the step is locked", async () => {
    const verdict = async (braces: string, more = {}) => {
      const adder = `trans a -> b { ${braces} effect x = x + 1; };`;
      const invariants = ["P.b and Q.b imply x == 2", "P.a + P.b == 1"];
      return (await check(model("byte x;", adder, adder), { ...split, invariants, ...more })).verdict;
    };
    expect([await verdict(""), await verdict("/*@ locked */"), await verdict("", { atomicRmw: true })]).toEqual([
      "violated",
      "holds",
      "holds",
    ]);
  });

  it("says that an atomic write does not keep a read-modify-write whole", async () => {
    const warnings = async (braces: string) => {
      const adder = `trans a -> b { ${braces} effect x = x + 1; };`;
      const messages: string[] = [];
      await check(model("byte x;", adder, adder), { ...split, onWarning: ({ message }) => messages.push(message) });
      return messages.filter((message) => message.includes("earlier part")).length;
    };
    expect([await warnings("/*@ atomic x */"), await warnings("/*@ locked */")]).toEqual([2, 0]);
  });

  it("lets a fair process get through a branch, and starve at a wait", async () => {
    const toggler = "trans a -> b { effect x = 1; }, b -> a { effect x = 0; };";
    const verdict = async (transitions: string) =>
      (await check(model("byte x, y;", toggler, `trans ${transitions};`), { ...split, fair: true, ltl: ["F not Q.a"] }))
        .verdict;
    expect(await verdict("a -> b { guard x == y; }, a -> c { guard x != y; }")).toBe("holds");
    expect(await verdict("a -> b { guard x == 0 and y == 0; }")).toBe("violated");
  });

  it("lets a fair process starve at a guard that is never false, if each try can fail", async () => {
    const relay = `trans a -> b { effect y = 1, x = 0; }, b -> a { effect x = 1, y = 0; };`;
    const verdict = async (transitions: string, reduce: "auto" | "none" = "auto") => {
      const request = { ...split, reduce, fair: true, ltl: ["F not Q.a"] };
      return (await check(model("byte x = 1, y, z;", relay, `trans ${transitions};`), request)).verdict;
    };
    expect(await verdict("a -> b { guard x or y; }")).toBe("violated");
    expect(await verdict("a -> b { guard z == 0 and x + y > 0; }, a -> c { guard z; }", "none")).toBe("violated");
    expect(await verdict("a -> b { guard x or y; }, a -> c { guard not x and not y; }")).toBe("holds");
    expect(await verdict("a -> b { guard x + y < 3; }")).toBe("holds");
  });

  it("takes a fence between two parts from a repair, a placement and an annotation", async () => {
    const pair = (braces: string) =>
      model(
        "byte x, y;",
        ...["x = 1, r = y", "y = 1, r = x"].map((effect) => `trans a -> b { ${braces} effect ${effect}; };`),
      );
    const request = { ...split, memory: "tso", invariants: ["P.b and Q.b imply P->r or Q->r"] } as const;
    const { placement } = await repair(pair(""), { ...request, using: "fence" });
    expect(placement).toEqual(["P", "Q"].map((process) => ({ kind: "fence", process, transition: 1, part: 2 })));
    for (const given of [placement, "fence P:a->b.2\nfence Q:1.2"])
      expect((await check(pair(""), { ...request, placement: given })).verdict).toBe("holds");
    expect((await check(parse(print(pair("/*@ fence 2 */"))), request)).verdict).toBe("holds");
    expect((await check(pair("/*@ fence */"), request)).verdict).toBe("violated");
    await expect(check(pair("/*@ fence 3 */"), request)).rejects.toThrow("unknown-part");
    await expect(check(pair(""), { placement })).rejects.toThrow("only --split-accesses makes parts");
  });
});
