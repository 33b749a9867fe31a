import { describe, expect, it } from "vitest";
import { ZoneGraph } from "../../src/engines/zones/graph.js";
import { Network } from "../../src/engines/zones/network.js";
import { GLOBAL_TIME, localTime } from "../../src/engines/zones/timelines.js";
import { check, explore, exportTo, parse, repair, storyText } from "../../src/index.js";
import { itemKey } from "../../src/model/placement.js";
import { timelineOf } from "../../src/report/html/timeline.js";
import { repairText } from "../../src/report/repair-text.js";
import { dve } from "../support/dve.js";
import { fixture } from "./support.js";

const verdict = async (model, request) => (await check(model, { threads: 1, ...request })).verdict;
const zonesOf = async (model, zones) => (await explore(model, { zones })).states;

async function warnings(model, request = {}) {
  const codes: string[] = [];
  await check(model, { ...request, onWarning: ({ code }) => codes.push(code) });
  return codes;
}

describe("zones", () => {
  it("are two in global time and one in local time, after two resets in either order", () => {
    const resetting = (name) => `process ${name} { clock x; state s, t; init s; trans s -> t { effect x = 0; }; }`;
    const model = dve(resetting("A") + resetting("B"));
    const ends = [GLOBAL_TIME, localTime(model)].map((timelines) => {
      const graph = new ZoneGraph(new Network(model, timelines));
      const after = (first: number) => {
        let state = graph.start();
        for (const i of [first, 0])
          state = graph.follow(state, graph.zone.cells, graph.interpreter.systemSteps(state)[i]) as never;
        return graph.zone.cells.join();
      };
      return new Set([after(0), after(1)]).size;
    });
    expect(ends).toEqual([2, 1]);
  });

  it.each([
    [3, 40, 29],
    [4, 177, 90],
    [5, 911, 277],
  ])("of %i philosophers are %i global ones and %i local ones", async (N, global, local) => {
    const model = fixture("philosophers", { N });
    expect([await zonesOf(model, "global"), await zonesOf(model, "local")]).toEqual([global, local]);
  });

  it("are local by default for six philosophers, and global for Fischer's lock", async () => {
    expect(await explore(fixture("philosophers", { N: 6 }))).toMatchObject({ states: 853, zones: "local" });
    for (const [N, states] of [
      [2, 18],
      [3, 65],
      [4, 220],
      [5, 727],
    ]) {
      expect(await check(fixture("fischer", { N, K: 10 }))).toMatchObject({
        verdict: "holds",
        states,
        zones: "global",
      });
    }
  });

  it.each([
    [3, 49, 20],
    [4, 261, 48],
  ])("of %i workers with one lock are %i and %i", async (N, global, local) => {
    const worker = (i) => `process W${i} { clock x; state out, near, in; init out; invariant in: x <= 3; trans
      out -> near { effect x = 0; }, near -> out { guard x >= 1; },
      near -> in { guard x < 1; sync get!; effect x = 0; }, in -> out { guard x >= 1; sync put!; }; }`;
    const model = dve(`channel get, put; ${Array.from({ length: N }, (_, i) => worker(i)).join("")}
      process Lock { clock y; state open, shut; init open;
      trans open -> shut { guard y >= 1; sync get?; }, shut -> open { sync put?; effect y = 0; }; }`);
    expect([await zonesOf(model, "global"), await zonesOf(model, "local")]).toEqual([global, local]);
  });

  it("are few with ample sets, which end at a limit where time drifts", async () => {
    const once = fixture("timers", { N: 5, AGAIN: 0 });
    expect(await check(once)).toMatchObject({ verdict: "holds", states: 4 ** 5 });
    expect(await check(once, { reduce: ["ample"] })).toMatchObject({ verdict: "holds", states: 16 });
    const beating = (name) => `process ${name} { clock x; state s, t; init s; invariant s: x <= 1, t: x <= 1;
      trans s -> t { guard x == 1; effect x = 0; }, t -> s { guard x == 1; effect x = 0; }; }`;
    const drifting = await check(dve(beating("A") + beating("B")), { reduce: ["ample"], maxStates: 100 });
    expect(drifting).toMatchObject({ verdict: "inconclusive", limit: "states" });
  });

  it("keep a violation that is over before a process which goes alone can move", async () => {
    const model = dve(`process Slow { clock x; state a, b; init a; trans a -> b { guard x >= 5; }; }
      process Quick { clock y; state s, bad, t; init s; invariant s: y <= 1, bad: y <= 1; trans s -> bad {}, bad -> t {}; }`);
    const { violation } = await check(model, { invariants: ["not Quick.bad"], reduce: ["ample"] });
    expect(violation!.prefix).toMatchObject([{ process: "Quick", to: "bad" }]);
  });
});

describe("Fischer's lock with buffers", () => {
  const lock = (K, D, W, FENCE, more = {}) => {
    return check(fixture("fischer", { K, W, FENCE, ...more }), { memory: "pso", flushWithin: D });
  };

  it.each([0, 1])("is safe exactly from the least wait on, with %i fences, at any scale", async (FENCE) => {
    for (const K of [1, 2]) {
      for (const D of [0, 1, 2]) {
        const least = K + (FENCE ? D : 2 * D);
        for (const W of [least - 1, least]) {
          const [small, large] = [await lock(K, D, W, FENCE), await lock(1000 * K, 1000 * D, 1000 * W, FENCE)];
          expect(small.verdict).toBe(W < least ? "violated" : "holds");
          expect([large.verdict, large.states]).toEqual([small.verdict, small.states]);
        }
      }
    }
  });

  it.each(["zones", "explicit"] as const)(
    "needs one unit more with a closed guard, on the engine %s",
    async (engine) => {
      const closed = (W) => verdict(fixture("fischer", { W, STRICT: 0 }), { memory: "tso", flushWithin: 1, engine });
      expect([await closed(4), await closed(5)]).toEqual(["violated", "holds"]);
    },
  );

  it("needs fewer atomic writes the longer it waits", async () => {
    const request = { memory: "pso", flushWithin: 1, using: "both" } as const;
    const repaired = async (W) => (await repair(fixture("fischer", { W }), request)).placement.map(itemKey);
    expect(await repaired(2)).toEqual(["atomic id P_0:2", "atomic id P_1:2"]);
    expect(await repaired(3)).toHaveLength(1);
    expect(await repaired(4)).toEqual([]);
  });

  it("says when a repair holds only in whole time units", async () => {
    const model = parse("byte x; process P { state s; init s; trans s -> s { effect x = 1; }; } system async;");
    const request = { memory: "tso", depth: 1, flushWithin: 1 } as const;
    const text = repairText(await repair(model, { ...request, deadlock: true }), { name: "m", text: "" });
    expect(text.split("\n")[0]).toContain("in whole time units");
    expect((await repair(model, { ...request, invariants: ["x < 2"] })).wholeUnits).toBeUndefined();
  });
});

describe.each(["zones", "explicit"] as const)("on the engine %s", (engine) => {
  /** Writes at the times 0 and 2, and says whether memory can still have `value` at `time`. */
  const mayHave = async (value, time, request) => {
    const model = dve(`byte v;
      process W { clock x; state a, b, c; init a; invariant a: x <= 0, b: x <= 2;
        trans a -> b { effect v = 1; }, b -> c { guard x == 2; effect v = 2; }; }
      process R { clock y; state s, seen; init s; trans s -> seen { guard y >= ${time} and v == ${value}; }; }`);
    return (await verdict(model, { ...request, engine, flushWithin: 3, invariants: ["not R.seen"] })) === "violated";
  };

  it.each(["tso", "pso"])("each store has its own deadline under %s", async (memory) => {
    const request = { memory, depth: 2 };
    const seen = [
      [0, 3],
      [0, 4],
      [1, 5],
      [1, 6],
    ].map(([value, time]) => mayHave(value, time, request));
    expect(await Promise.all(seen)).toEqual([true, false, true, false]);
  });

  it("a store that replaces another keeps its deadline", async () => {
    expect([await mayHave(0, 3, { memory: "pso" }), await mayHave(0, 4, { memory: "pso" })]).toEqual([true, false]);
  });

  it("a trace has its delays", async () => {
    const { violation } = await check(fixture("timers", { N: 1, SOON: 2000, LATE: 3000 }), {
      engine,
      invariants: ["not Timer_0.ringing"],
    });
    expect(violation!.prefix.map(({ kind }) => kind)).toEqual(["step", "delay", "step"]);
    expect(storyText(violation!)).toContain("time passes by 2000, to 2000");
    expect(timelineOf(violation!, "timers").steps[1].delay).toBe("time passes by 2000, to 2000");
  });
});

describe("time", () => {
  const waiting = (invariant, guard) =>
    dve(`process P { clock x; state s, t; init s; ${invariant} trans s -> t { guard ${guard}; }, t -> t {}; }`);

  it("passes by fractions between strict bounds", async () => {
    const { violation } = await check(waiting("", "x > 1 and x < 2"), { invariants: ["P.s"] });
    expect(violation!.prefix[0]).toMatchObject({ kind: "delay", delay: 1.5 });
  });

  it("passes for ever on the runs that LTL speaks of", async () => {
    const spinning = (invariant) =>
      dve(`process P { clock x; state s, t; init s; ${invariant} trans s -> s {}, s -> t { guard x >= 2; }; }`);
    expect(await check(spinning("invariant s: x <= 2;"), { ltl: ["F P.t"] })).toMatchObject({ verdict: "holds" });
    const { violation } = await check(spinning(""), { ltl: ["F P.t"] });
    expect(violation!.cycle.map(({ kind }) => kind)).toContain("delay");
    expect(await verdict(waiting("", "x >= 2"), { ltl: ["F P.t"], fair: true })).toBe("holds");
    expect(await verdict(waiting("", "x <= 2"), { ltl: ["F P.t"], fair: true })).toBe("violated");
    expect(await verdict(waiting("invariant s: x <= 1;", "x >= 2"), { ltl: ["F P.t"] })).toBe("violated");
  });

  it("shows in the trace of a CTL formula", async () => {
    const { violation } = await check(waiting("", "x >= 2"), { ctl: ["AG P.s"] });
    expect(violation!.prefix).toMatchObject([{ delay: 2 }, { changes: [{ name: "P", value: "t" }] }]);
  });

  it("does not hide a deadlock", async () => {
    expect(await verdict(waiting("", "x <= 2"), { deadlock: true })).toBe("violated");
    expect(await verdict(waiting("", "x >= 2"), { deadlock: true })).toBe("holds");
  });

  it("is warned of where an invariant stops it, and only there", async () => {
    expect(await warnings(waiting("invariant s: x <= 1;", "x >= 2"))).toEqual(["time-stops"]);
    expect(await warnings(waiting("invariant s: x <= 2;", "x <= 1"))).toEqual(["time-stops"]);
    expect(await warnings(waiting("invariant s: x < 2;", "x >= 2"))).toEqual(["time-stops"]);
    expect(await warnings(waiting("invariant s: x < 2;", "x > 1"))).toEqual([]);
    expect(await warnings(fixture("philosophers"))).toEqual([]);
    const buffered = { memory: "tso", flushWithin: 5, depth: 1 };
    expect(await warnings(fixture("fischer"), buffered)).toEqual([]);
    expect(await warnings(fixture("fischer"), { ...buffered, placement: "fence P_0:2" })).toEqual(["time-stops"]);
  });

  it("passes between the parts of a step that is split", async () => {
    const model = dve(`byte a, b; process P { clock x; state s, t; init s; invariant s: x <= 2;
      trans s -> t { guard x >= 1 and a == 0 and b == 0; effect a = 1, x = 0, b = 1; }; }`);
    const request = { splitAccesses: true };
    expect(await warnings(model, request)).toEqual([]);
    for (const claim of ["a == b", "P.s"])
      expect(await verdict(model, { ...request, invariants: [claim] })).toBe("violated");
  });

  it("is counted in an export, or kept where that cannot be", async () => {
    const closed = fixture("fischer", { STRICT: 0, W: 3 });
    const plain = await exportTo("dve", closed);
    expect(await check(parse(plain), { threads: 1 })).toMatchObject({ verdict: "holds", engine: "explicit" });
    expect(await exportTo("dve", closed, { keepClocks: true })).toContain("invariant req: x <= 2;");
    expect(await exportTo("dve", fixture("fischer"))).toContain("guard x > 2 and");
    expect(await exportTo("dot", closed)).toContain("req\\nx <= 2");
    await expect(exportTo("promela", fixture("fischer"))).rejects.toThrow("strict-bound");
  });

  it.each([
    [{ engine: "explicit" }, "strict-bound"],
    [{ deadlock: true }, "subsumption loses deadlocks"],
    [{ ltl: ["G F P_0.CS"] }, "subsumption loses runs"],
    [{ reduce: ["static"] }, "unsound-reduction"],
    [{ reduce: ["ample"], zones: "global" }, "ample sets need local zones"],
  ])("refuses %j", (request, reason) => expect(check(fixture("fischer"), request as never)).rejects.toThrow(reason));

  it.each(["static", "stubborn"] as const)("refuses %s on a digitised model", (name) =>
    expect(check(fixture("timers"), { reduce: [name] })).rejects.toThrow("time couples the processes"),
  );
});
