import fc from "fast-check";
import { expect, it } from "vitest";
import { storyText } from "../../../src/report/trace-text.js";
import type { StepEvent } from "../../../src/results/story.js";
import { insertBuffers } from "../../../transforms/store-buffers/insert.js";
import { narrate } from "../../../transforms/store-buffers/narrate.js";
import { randomPlacedModel } from "../../support/direct-buffers.js";
import { dve } from "../../support/dve.js";
import { runs } from "../../support/seed.js";
import { fixture, run, violation } from "./violations.js";

it("tells of stale reads and pending stores", () => {
  const { model, invariant } = fixture("two-writes");
  const buffered = insertBuffers(model, { memory: "pso", depth: 1 });
  const story = narrate(buffered, violation(buffered.model, invariant)!);
  expect(story.prefix[3]).toMatchObject({
    process: "Doubler",
    transition: 1,
    place: { line: 21, text: "wait -> done { guard x == 1; effect y = 2 * y; }" },
    reads: [
      { location: "x", missed: [] },
      { location: "y", value: 0, from: "memory", missed: [{ event: 1 }] },
    ],
  });
  expect(storyText(story)).toMatchInlineSnapshot(`
    "the invariant is violated: Doubler.done imply y != 0
      at invariant:1:1

    initially: Setter.start, Doubler.wait, all else is 0

      #  process  line  step           what happens                        pending stores
      1  Setter     13  start -> half  y = 1 (buffered)                    Setter: y=1
      2  Setter     14  half -> done   x = 1 (buffered)                    Setter: y=1 x=1
      3  Setter         (flush)        x = 1 reaches memory (from step 2)  Setter: y=1
      4  Doubler    21  wait -> done   STALE read y == 0 (Setter has 1),   Setter: y=1; Doubler: y=0
                                       y = 0 (buffered)

    finally: Setter.done, Doubler.done, x = 1
    "
  `);
});

it("tells of a rendezvous, lost values and a failure", () => {
  const model = dve(`byte x; channel c; channel {byte, byte} d[1];
process P { state a, b, e; init a; trans a -> b { sync d!{1, 2}; effect x = 1, x = 2; }, b -> e { sync c!x; }; }
process Q { byte v; state a, b, e; init a; trans a -> b { sync c?v; }, b -> e { effect x = v * 200; }; }`);
  const placement = [{ kind: "fence", process: "Q", transition: 1 }] as const;
  const buffered = insertBuffers(model, { memory: "pso", depth: 1, placement });
  expect(storyText(narrate(buffered, violation(buffered.model, "1")!))).toMatchInlineSnapshot(`
    "run-time error: 400 does not fit byte x
      at m.dve:3:88

    initially: P.a, Q.a, all else is 0

      #  process  line  step    what happens                           pending stores
      1  P           2  a -> b  x = 1 (buffered), x = 2 (buffered),    P: x=2
                                d = [{1, 2}],
                                LOST x = 1 of step 1 (replaced)
      2  P           2  b -> e  read x == 2 from own buffer, Q->v = 2
         + Q         3  a -> b
      3  Q           3  b -> e  FAILS: 400 does not fit byte x

    finally: P.e, Q.b, d = [{1, 2}], Q->v = 2
    "
  `);
});

it("follows a store around the cycle", () => {
  const model = dve("byte x; process P { state a; init a; trans a -> a { effect x = 0; }; }");
  const buffered = insertBuffers(model, { memory: "tso", depth: 3 });
  const story = narrate(buffered, run(buffered.model, [0, 0, -1, 0], 2));
  expect(story.cycle[0]).toMatchObject({ kind: "flush", store: { event: 1, reissuedBy: 4 } });
  expect(storyText(story)).toMatchInlineSnapshot(`
    "an infinite run violates the property

    initially: P.a, all else is 0

      #  process  line  step     what happens                                      pending stores
      1  P           1  a -> a   x = 0 (buffered)                                  P: x=0
      2  P           1  a -> a   x = 0 (buffered)                                  P: x=0 x=0
      -- from here on, the run repeats for ever --
      3  P              (flush)  x = 0 reaches memory (from step 1, later from 4)  P: x=0
      4  P           1  a -> a   x = 0 (buffered)                                  P: x=0 x=0
    "
  `);
});

it("agrees with the states of random runs", () => {
  const memories = fc.constantFrom("sc" as const, "tso" as const, "pso" as const);
  const choices = fc.array(fc.nat(11), { minLength: 25, maxLength: 25 });
  const models = randomPlacedModel({}, ["atomic", "fence", "sfence"]);
  const property = fc.property(models, memories, fc.nat(2), choices, ({ model, placement }, memory, extra, choices) => {
    const buffered = insertBuffers(model, { memory, depth: 1 + extra, placement });
    const { cause, trace } = run(buffered.model, choices);
    const story = narrate(buffered, { cause, trace });
    const memoryValues = new Map(story.initial.map(({ name, value }) => [name, value]));
    story.prefix.forEach((event, i) => {
      const state = trace.states[i + 1] ?? trace.states[i];
      expect(event.pending).toMatchObject(buffered.queues.flatMap((queue) => queue.pending(state)));
      expect((event as StepEvent).error !== undefined).toBe(i + 1 === trace.states.length);
      const stored = event.kind === "flush" ? [event.store] : event.kind === "step" ? event.writes : [];
      const expected = new Map(memoryValues);
      for (const write of stored)
        if (!("route" in write && write.route === "buffered")) expected.set(write.location, write.value);
      for (const { kind, name, value } of event.changes) if (kind === "global") memoryValues.set(name, value);
      expect(memoryValues).toEqual(expected);
    });
    expect(storyText(JSON.parse(JSON.stringify(story)))).toBe(storyText(story));
  });
  fc.assert(property, runs(80));
});
