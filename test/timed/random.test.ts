import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { insertBuffers } from "../../transforms/store-buffers/insert.js";
import { projection } from "../../transforms/store-buffers/source-state.js";
import { withDeadlines } from "../../transforms/time/deadlines.js";
import { digitise } from "../../transforms/time/digitise.js";
import { ampleSets } from "../../src/engines/zones/ample.js";
import { timedRun } from "../../src/engines/zones/delays.js";
import { ZoneGraph } from "../../src/engines/zones/graph.js";
import { Network } from "../../src/engines/zones/network.js";
import { ZoneSearch } from "../../src/engines/zones/search.js";
import { GLOBAL_TIME, localTime } from "../../src/engines/zones/timelines.js";
import { parse, print } from "../../src/index.js";
import { BINARY } from "../../src/model/arithmetic.js";
import { all, inState, not } from "../../src/model/build.js";
import type { Model } from "../../src/model/model.js";
import { limitOf } from "../../src/model/phase.js";
import { sites } from "../../src/model/placement.js";
import { check } from "../../src/pipeline/check.js";
import { repair } from "../../src/pipeline/repair.js";
import { Fault, Interpreter } from "../../src/semantics/interpreter.js";
import { runTimed } from "../../src/semantics/time.js";
import { parseExpression } from "../../src/syntax/parse.js";
import { Dice, randomDice } from "../support/random-model.js";
import { runs } from "../support/seed.js";
import { reachesError, stateGraph } from "../support/state-graph.js";
import { randomTimed } from "./support.js";

const MOST = 600;

/** The discrete states, with "error" among them if a step can fail. The run to the last of them has to replay. */
async function byZones(model: Model, local: boolean) {
  const graph = new ZoneGraph(new Network(model, local ? localTime(model) : GLOBAL_TIME));
  const found = new Set<string>();
  const visitor = { state: (state) => !found.add(state.join()), failure: () => !found.add("error") };
  if (await new ZoneSearch(graph, { maxStates: MOST }).run(visitor).catch(limitOf)) fc.pre(false);
  const last = [...found].at(-1);
  const path = await new ZoneSearch(graph, {}).run({
    state: (one) => one.join() === last,
    failure: () => last === "error",
  });
  const { states, steps } = runTimed(model, { steps: timedRun(graph, path!) });
  expect(states.length === steps.length ? "error" : states.at(-1)!.join()).toBe(last);
  return [...found].sort();
}

function byDigitising(model: Model) {
  const digitised = digitise(model, { unit: 1, endless: false });
  const graph = stateGraph(digitised, MOST);
  fc.pre(graph !== undefined);
  const states = new Set(graph!.states.map(projection(digitised, model)).map((state) => state.join()));
  return [...states, ...(reachesError(graph!) ? ["error"] : [])].sort();
}

/** Whole units of time, straight from the definition. No bound is above 3. */
function byDefinition(model: Model) {
  const interpreter = new Interpreter(model);
  const satisfied = (clocks, { name }, bounds = []) =>
    bounds.every(({ clock, operator, limit }) => BINARY[operator](clocks[name + clock], limit));
  const mayBe = (clocks, process, state) =>
    satisfied(
      clocks,
      process,
      process.invariants?.filter((one) => one.state === state),
    );
  const zeroes = model.processes.flatMap(({ name, clocks = [] }) => clocks.map((clock) => [name + clock.name, 0]));
  const [known, found] = [new Map(), new Set<string>()];
  const reach = (state, clocks) => known.set(`${state} ${Object.values(clocks)}`, { state, clocks });
  reach(interpreter.initial, Object.fromEntries(zeroes));
  for (const { state, clocks } of known.values()) {
    fc.pre(known.size < 5 * MOST);
    found.add(state.join());
    const later = Object.fromEntries(
      Object.entries<number>(clocks).map(([name, value]) => [name, Math.min(value + 1, 4)]),
    );
    const waits = model.processes.every((one) => mayBe(later, one, interpreter.controlState(one, state)));
    if (waits && interpreter.committed(state).length === 0) reach(state, later);
    for (const step of interpreter.systemSteps(state)) {
      const after = { ...clocks };
      for (const { process, transition } of step.moves)
        for (const clock of transition.resets ?? []) after[process.name + clock] = 0;
      const allowed = step.moves.every(
        ({ process, transition }) =>
          satisfied(clocks, process, transition.clockGuard) && mayBe(after, process, transition.to),
      );
      const next = allowed && interpreter.fire(state, step);
      if (next instanceof Fault) found.add("error");
      else if (next) reach(next, after);
    }
  }
  return [...found].sort();
}

const buffering = fc.record({
  memory: fc.constantFrom("tso" as const, "pso" as const),
  depth: fc.integer({ min: 1, max: 2 }),
  within: fc.integer({ min: 0, max: 2 }),
  placed: fc.array(fc.nat(), { maxLength: 3 }),
});

function buffered(model: Model, { within, placed, ...options }) {
  const all = sites(model, ["fence", "sfence", "atomic"]);
  return withDeadlines(
    insertBuffers(model, { ...options, placement: placed.map((i) => all[i % all.length]) } as never),
    within,
  ).model;
}

/** Each raises a flag, waits for a while, and enters if the other's is down. */
const randomLock = randomDice.map((tape) => {
  const dice = new Dice(tape);
  const wait = () => `x ${dice.pick([">", ">="])} ${dice.below(3)}`;
  const contender = (own, other) => `process ${own} { clock x; state out, up, sure, in; init out;
    ${dice.pick(["", "commit in;", "invariant sure: x <= 3;"])} trans
    out -> up { guard ${wait()}; effect up${own} = 1, x = 0; },
    up -> sure { effect ${dice.pick(["x = 0", `up${own} = 2`, `turn = 1`])}; },
    sure -> in { guard ${wait()} and up${other} == 0; }; }`;
  return parse(`byte upA, upB, turn; ${contender("A", "B")} ${contender("B", "A")} system async;`);
});

describe("random timed models", () => {
  it("reach the same discrete states by the definition, digitised, and in both kinds of zone", () =>
    fc.assert(
      fc.asyncProperty(randomTimed(), async ({ model }) => {
        const expected = byDigitising(model);
        expect(byDefinition(model)).toEqual(expected);
        for (const local of [false, true]) expect(await byZones(model, local)).toEqual(expected);
      }),
      runs(20),
    ));

  it("reach the same with deadlines for their stores", () =>
    fc.assert(
      fc.asyncProperty(randomTimed({ processes: 2 }), buffering, async (drawn, options) => {
        const model = buffered(drawn.model, options);
        const expected = byDigitising(model);
        for (const local of [false, true]) expect(await byZones(model, local)).toEqual(expected);
      }),
      runs(12),
    ));

  it("reach the same in both kinds of zone with strict bounds, and after printing", () =>
    fc.assert(
      fc.asyncProperty(randomTimed({ strict: true, sharing: 0.3 }), async ({ model }) => {
        const expected = await byZones(model, false);
        expect(await byZones(model, true)).toEqual(expected);
        const reread = { ...parse(print(model)), overflow: model.overflow };
        expect((await byZones(reread, false)).length).toBe(expected.length);
      }),
      runs(20),
    ));

  it("have the same verdict with ample sets", () =>
    fc.assert(
      fc.asyncProperty(
        randomTimed({ strict: true, sharing: 0.05, commit: false, assertions: true }),
        async ({ model }) => {
          const [a, b] = model.processes;
          const invariants = [not(all([inState(a.name, a.states.at(-1)!), inState(b.name, b.states[1])]))];
          fc.pre(ampleSets(new Network(model, localTime(model, invariants))) !== undefined);
          const verdict = async (reduce) =>
            (await check(model, { invariants }, { engine: "zones", reduce, maxStates: 200 })).verdict;
          const [full, ample] = [await verdict("none"), await verdict(["ample"])];
          fc.pre(full !== "inconclusive" && ample !== "inconclusive");
          expect(ample).toBe(full);
        },
      ),
      runs(25),
    ));

  it("are repaired as cheaply as any placement allows", () =>
    fc.assert(
      fc.asyncProperty(randomLock, buffering, async (model, { memory, depth, within }) => {
        const specification = { invariants: [parseExpression({ name: "", text: "not (A.in and B.in)" }, model)] };
        const options = { memory, depth, flushWithin: within };
        const using = depth === 1 ? "fence" : "atomic";
        const items = sites(model, [using]);
        let least = Infinity;
        for (let taken = 0; taken < 2 ** items.length; taken++) {
          const placement = items.filter((_, i) => (taken >> i) & 1);
          if (placement.length >= least) continue;
          if ((await check(model, specification, { ...options, placement })).verdict === "holds")
            least = placement.length;
        }
        expect((await repair(model, specification, { ...options, using })).cost ?? Infinity).toBe(least);
      }),
      runs(5),
    ));
});
