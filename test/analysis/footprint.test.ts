import fc from "fast-check";
import { expect, test } from "vitest";
import { Dependence } from "../../src/analysis/dependence.js";
import { footprintsOf } from "../../src/analysis/footprint.js";
import { groupBy } from "../../src/analysis/groups.js";
import { locationName } from "../../src/analysis/location.js";
import { ONLY_DEADLOCKS } from "../../src/analysis/order/keep.js";
import { observedLocations, visibleWrite } from "../../src/analysis/visibility.js";
import type { Model } from "../../src/model/model.js";
import { slotName, slotsOf, type State } from "../../src/model/slots.js";
import { Fault, Interpreter, type Move, type Step } from "../../src/semantics/interpreter.js";
import { parseModel } from "../../src/syntax/parse.js";
import { reduce } from "../../transforms/reduction/reduce.js";
import { insertBuffers } from "../../transforms/store-buffers/insert.js";
import { randomModel, randomModelWithConditions } from "../support/random-model.js";
import { runs } from "../support/seed.js";
import { ERROR, stateGraph } from "../support/state-graph.js";

const plainOrTransformed = fc.tuple(randomModel(), fc.constantFrom("sc", "sc", "tso", "pso"), fc.boolean());

test("the declared reads and writes cover real execution", () => {
  const covered = fc.property(plainOrTransformed, ([source, memory, reduced]) => {
    const { model } = reduce(insertBuffers(source, { memory, depth: 2 }), reduced ? ["static"] : [], ONLY_DEADLOCKS);
    const graph = stateGraph(model, 150);
    if (!graph) return;
    const { all } = slotsOf(model);
    const owner = (location: number) => {
      const slot = all[location % all.length];
      return "channel" in slot ? slot.channel : slot;
    };
    const check = (slot: number, { transition }: Move, kind: "reads" | "writes") => {
      const footprint = footprintsOf(model).get(transition)!;
      const place = all[slot];
      if ("channel" in place && place.channel.name === transition.sync?.channel) return;
      if (kind === "writes" && place.kind === "control" && transition.from === transition.to) return;
      if (![...footprint[kind]].some((location) => owner(location) === owner(slot))) {
        throw new Error(`${slotName(place)} is missing from the ${kind}`);
      }
    };
    const watcher = new Interpreter(model, {
      read: (state, slot, move) => (check(slot, move, "reads"), state[slot]),
      write: (state, slot, value, move) => (check(slot, move, "writes"), void (state[slot] = value)),
    });
    for (const state of graph.states) {
      for (const step of watcher.steps(state)) {
        if (!(watcher.fire(state, step) instanceof Fault)) continue;
        expect(step.moves.some(({ transition }) => footprintsOf(model).get(transition)!.fails)).toBe(true);
      }
    }
  });
  fc.assert(covered, runs(150));
});

function independence(model: Model) {
  const footprints = footprintsOf(model);
  const dependence = new Dependence(groupBy(footprints.values(), ({ process }) => process));
  const clash = (a: Move, b: Move) =>
    a.process === b.process ||
    [...dependence.conflicts(footprints.get(a.transition)!)].some(({ accesses }) =>
      accesses.includes(footprints.get(b.transition)!),
    );
  return (a: Step, b: Step) => !a.moves.some((one) => b.moves.some((other) => clash(one, other)));
}

test("independent steps commute, and invisible ones change no observation", () => {
  let diamonds = 0;
  const commute = fc.property(randomModelWithConditions({ commit: false, sharing: 0.4 }), ({ model, conditions }) => {
    const graph = stateGraph(model, 100);
    if (!graph) return;
    const { interpreter, states, edges } = graph;
    const [independent, observed] = [independence(model), observedLocations(model, conditions)];
    const view = (state: State) => conditions.map((condition) => interpreter.evaluate(condition, state)).join();
    const after = (state: number, { moves }: Step) =>
      edges[state].find(({ step }) => moves.every((move, i) => move.transition === step.moves[i]?.transition))!.to;
    edges.forEach((out, from) => {
      const sound = out.filter(({ to }) => to !== ERROR);
      for (const a of sound) {
        const seen = a.step.moves.some(
          (m) => visibleWrite(footprintsOf(model).get(m.transition)!, observed) !== undefined,
        );
        if (!seen && view(states[a.to]) !== view(states[from])) throw new Error("An invisible step was seen.");
        for (const b of sound.filter(({ step }) => independent(a.step, step))) {
          if (after(a.to, b.step) !== after(b.to, a.step)) throw new Error("Independent steps do not commute.");
          diamonds++;
        }
      }
    });
  });
  fc.assert(commute, runs(150));
  expect(diamonds).toBeGreaterThan(500);
});

test("accesses go down to array elements", () => {
  const text = `byte a[6]; const byte N = 3;
    process P { byte j; state s, t; init s; trans
      s -> s { guard j < N - 1 and a[j] == 0; effect j = j + 1; },
      s -> t { guard j == 2; effect a[j + N] = 1; }; }
    system async;`;
  const model = parseModel({ name: "elements.dve", text });
  const names = (locations: ReadonlySet<number>) => [...locations].map((at) => locationName(slotsOf(model), at));
  expect([...footprintsOf(model).values()].map(({ reads, writes }) => [names(reads), names(writes)])).toEqual([
    [["P->j", "a[0]", "a[1]"], ["P->j"]],
    [["P->j"], ["a[5]", "P.s", "P.t"]],
  ]);
});
