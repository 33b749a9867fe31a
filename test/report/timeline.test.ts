import fc from "fast-check";
import { expect, it } from "vitest";
import type { Timeline } from "../../src/report/html/content.js";
import { lanesOf } from "../../src/report/html/page/lanes.js";
import { rowsOf } from "../../src/report/html/page/rows.js";
import { tracksOf } from "../../src/report/html/page/tracks.js";
import { wiresOf } from "../../src/report/html/page/wires.js";
import { isPending, storeText } from "../../src/report/html/spans.js";
import { timelineOf } from "../../src/report/html/timeline.js";
import { insertBuffers } from "../../transforms/store-buffers/insert.js";
import { narrate } from "../../transforms/store-buffers/narrate.js";
import { dve } from "../support/dve.js";
import { randomPlacedModel } from "../support/direct-buffers.js";
import { runs } from "../support/seed.js";
import { run } from "../transforms/store-buffers/violations.js";

/** A random run, made a lasso if its last state came before. */
const randomStory = fc
  .tuple(
    randomPlacedModel({}, ["atomic", "fence"]),
    fc.constantFrom("sc" as const, "tso" as const, "pso" as const, "pso" as const),
    fc.nat(2),
    fc.array(fc.nat(11), { minLength: 40, maxLength: 40 }),
  )
  .map(([{ model, placement }, memory, extra, choices]) => {
    const buffered = insertBuffers(model, { memory, depth: 1 + extra, placement });
    const { cause, trace } = run(buffered.model, choices);
    const first = trace.states.findIndex((state) => state.join() === trace.states.at(-1)!.join());
    const loop = cause.kind === "cycle" && first < choices.length ? first : undefined;
    return narrate(buffered, { cause, trace: { ...trace, loop } });
  });

function layOut(timeline: Timeline) {
  const [rows, tracks] = [rowsOf(timeline), tracksOf(timeline)];
  const lanes = lanesOf(timeline, tracks, 800);
  return { rows, lanes, wires: wiresOf(timeline, rows, lanes, tracks) };
}

it("has the story's pending stores at every step", () => {
  const property = fc.property(randomStory, (story) => {
    const { stores, steps, loop } = timelineOf(story, "");
    for (const event of [...story.prefix, ...story.cycle]) {
      const shown = stores.filter((store) => isPending(store, event.number));
      expect(shown.map(({ process, text, issued }) => [process, text, issued]).sort()).toEqual(
        event.pending.map((store) => [store.process, storeText(store), store.event]).sort(),
      );
      if (event.kind !== "flush") continue;
      expect(stores[steps[event.number - 1].flush!]).toMatchObject({ issued: event.store.event, ended: event.number });
    }
    for (const { becomes, process, text, ended } of stores) {
      if (loop === undefined || ended !== undefined) expect(becomes).toBeUndefined();
      if (becomes === undefined) continue;
      expect(stores[becomes]).toMatchObject({ process, text });
      expect(isPending(stores[becomes], loop!)).toBe(true);
    }
  });
  fc.assert(property, runs(100));
});

it("gives each store a wire, which crosses no card and shares no track", () => {
  const property = fc.property(randomStory, (story) => {
    const timeline = timelineOf(story, "");
    const { rows, lanes, wires } = layOut(timeline);
    const fates = wires.filter(({ kind }) => ["flushed", "lost", "pending", "carried"].includes(kind));
    expect(fates).toHaveLength(timeline.stores.length);
    const segments = wires.flatMap(({ points }) =>
      points.slice(1).map((end, i) => {
        const [[left, right], [top, bottom]] = [0, 1].map((axis) => [points[i][axis], end[axis]].sort((a, b) => a - b));
        return { left, right, top, bottom };
      }),
    );
    expect(segments.filter(({ left, right, top, bottom }) => left !== right && top !== bottom)).toEqual([]);
    for (const { card, top, height } of rows.flatMap(({ cards }) => cards)) {
      const { left, width } = lanes.processes.get(card.process)!;
      const crossing = segments.filter((s) => s.right > left && s.left < left + width);
      expect(crossing.filter((s) => s.bottom > top && s.top < top + height)).toEqual([]);
    }
    const upright = segments.filter(({ top, bottom }) => top < bottom);
    const overlaps = upright.filter((a) =>
      upright.some((b) => a !== b && a.left === b.left && a.top < b.bottom && b.top < a.bottom),
    );
    expect(overlaps).toEqual([]);
  });
  fc.assert(property, runs(100));
});

it("tells a store that goes round the cycle from one that stays pending", () => {
  const model = dve(`byte x, y;
    process P { state a; init a; trans a -> a { effect x = 0; }; }
    process Q { state a, b; init a; trans a -> b { effect y = 1; }; }`);
  const buffered = insertBuffers(model, { memory: "tso", depth: 2 });
  // Q stores, P stores twice, and then P flushes and stores for ever.
  const timeline = timelineOf(narrate(buffered, run(buffered.model, [1, 0, 0, 0, 0], 3)), "m.dve");
  expect(timeline.stores).toEqual([
    { process: "Q", text: "y = 1", issued: 1 },
    { process: "P", text: "x = 0", issued: 2, ended: 4 },
    { process: "P", text: "x = 0", issued: 3, becomes: 1 },
    { process: "P", text: "x = 0", issued: 5, becomes: 2 },
  ]);
  const kinds = layOut(timeline).wires.map(({ kind }) => kind);
  expect(kinds).toEqual(["flushed", "pending", "carried", "wrap", "carried", "wrap"]);
});

it("shows of a large state only what the run touches", () => {
  const model = dve("byte a[1000]; process P { state s; init s; trans s -> s { effect a[7] = a[3] + 1; }; }");
  const buffered = insertBuffers(model, { memory: "sc", depth: 1 });
  const { initial, untouched } = timelineOf(narrate(buffered, run(buffered.model, [0])), "m.dve");
  expect([initial.map(({ name }) => name), untouched]).toEqual([["a[3]", "a[7]", "P"], 998]);
});
