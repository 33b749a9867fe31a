import fc from "fast-check";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import * as library from "../../src/index.js";
import { not } from "../../src/model/build.js";
import type { Model } from "../../src/model/model.js";
import { itemKey, type Placement, type PlacementItem, sharedWrites } from "../../src/model/placement.js";
import { repair } from "../../src/pipeline/repair.js";
import { splitAccesses } from "../../transforms/split-accesses/split.js";
import { Menu } from "../../transforms/synthesis/choices.js";
import { fencepost, scratchFolder } from "../support/command.js";
import { annotate } from "../support/random-annotations.js";
import { Dice, randomDice } from "../support/random-model.js";
import { runs } from "../support/seed.js";
import { anomaly } from "../transforms/synthesis/cases.js";
import { isCorrect, subsets, TooLarge } from "../transforms/synthesis/oracle.js";

/** Two processes with one control graph, which has a branch. Each has a flag of its own. */
function twins(dice: Dice) {
  const write = () => `${dice.pick(["MINE", "MINE", "z"])} = ${dice.pick([1, 1, 0])}`;
  const [read, last] = [dice.pick(["THEIRS", "THEIRS", "z"]), dice.chance(0.5) ? `effect ${write()};` : ""];
  const code = `state s0, s1, s2, s3; init s0; trans s0 -> s1 { effect ${dice.list(1, 2, write)}; },
    s1 -> s2 { guard ${read} == 0; }, s1 -> ${dice.pick(["s0", "s3"])} { guard ${read} == 1; }, s2 -> ${dice.pick(["s0", "s3"])} { ${last} };`;
  const copy = (name: string, mine: string, theirs: string) =>
    `process ${name} { ${code.replaceAll("MINE", mine).replaceAll("THEIRS", theirs)} }`;
  return annotate(library.parse(`byte x, y, z; ${copy("P", "x", "y")} ${copy("Q", "y", "x")} system async;`), dice, {
    share: 0.12,
  });
}

/** What a programmer can write in the twins' code, spelt out for both. */
function places(model: Model, kind: PlacementItem["kind"]): Placement[] {
  const everywhere = (items: (process: Model["processes"][0]) => Placement) => model.processes.flatMap(items);
  if (kind !== "atomic")
    return [[1], [2, 3], [4]].map((numbers) =>
      everywhere(({ name }) => numbers.map((transition) => ({ kind, process: name, transition }))),
    );
  return [
    [1, 0],
    [1, 1],
    [4, 0],
  ]
    .map(([transition, nth]) =>
      everywhere(({ name, transitions }) => {
        const variable = sharedWrites(model, transitions[transition - 1]).at(nth);
        return variable ? [{ kind, process: name, transition, variable }] : [];
      }),
    )
    .filter((items) => items.length > 0);
}

/** A property that only buffers break, and the least cost of those groups of items that mend it. */
function bruteForce(model: Model, dice: Dice, groups: Placement[], cost: (group: Placement) => number) {
  const options = { memory: dice.pick(["pso", "tso"] as const), depth: dice.between(1, 2) };
  const bad = anomaly(model, options, dice);
  fc.pre(bad !== undefined && groups.length <= 6);
  const specification = { invariants: [not(bad!)] };
  const price = (some: Placement[]) => some.reduce((sum, group) => sum + cost(group), 0);
  try {
    const cheapest = subsets(groups)
      .sort((a, b) => price(a) - price(b))
      .find((some) => isCorrect(model, specification, { ...options, placement: some.flat() }));
    return {
      specification,
      options: { ...options, threads: 1, reduce: "none" as const },
      least: cheapest && price(cheapest),
    };
  } catch (thrown) {
    fc.pre(!(thrown instanceof TooLarge));
    throw thrown;
  }
}

describe("on random annotated models", () => {
  it("--count code equals brute force", async () => {
    const costs = { fence: 3, sfence: 1, atomic: 2 };
    const property = fc.asyncProperty(randomDice, async (tape) => {
      const dice = new Dice(tape);
      const model = twins(dice);
      const using = dice.pick<PlacementItem["kind"][]>([
        ["fence"],
        ["atomic"],
        ["fence", "sfence"],
        ["fence", "atomic"],
      ]);
      const groups = using.flatMap((kind) => places(model, kind));
      const { specification, options, least } = bruteForce(model, dice, groups, ([{ kind }]) => costs[kind]);
      const result = await repair(model, specification, { ...options, using, costs, count: "code" });
      expect(result.cost).toBe(least);
      if (least) expect(isCorrect(model, specification, { ...options, placement: result.placement })).toBe(true);
    });
    await fc.assert(property, runs(3));
  });

  it("a repair of split steps equals brute force", async () => {
    const property = fc.asyncProperty(randomDice, async (tape) => {
      const dice = new Dice(tape);
      const model = splitAccesses(twins(dice));
      const offer = { using: dice.pick(["fence", "atomic"] as const), count: "code" as const };
      const groups = new Menu(model, offer).choices.map(({ items }) => items);
      const { specification, options, least } = bruteForce(model, dice, groups, () => 1);
      expect((await repair(model, specification, { ...options, ...offer })).cost).toBe(least);
    });
    await fc.assert(property, runs(1));
  });
});

const fixture = (name: string) => readFileSync(`fixtures/${name}`, "utf8");

describe("the fixtures", () => {
  it.each<[string, library.RepairRequest, string]>([
    ["futex-mutex.dve", {}, "fence T_0:9, fence T_0:10, fence T_1:9, fence T_1:10"],
    ["sleep-wake.dve", {}, "fence Consumer:2, fence Consumer:3, fence Producer:2, fence Producer:3"],
    ["seqlock.dve", { depth: 2 }, ""],
    ["hazard-pointers.dve", { splitAccesses: true }, ""],
    [
      "chase-lev.mdve",
      { memory: "pso", using: ["fence", "sfence"], costs: { fence: 2 }, depth: 1 },
      "sfence Worker:2, fence Worker:4",
    ],
  ])("%s needs what its comment says", async (name, request, items) => {
    const result = await library.repair(library.parse(fixture(name), { name }), {
      using: "fence",
      count: "code",
      threads: 1,
      ...request,
    });
    expect([result.minimum, result.placement.map(itemKey).join(", ")]).toEqual([true, items]);
  });

  it("break without their annotations", async () => {
    const weakened = (name: string, from: string, to = "") => library.parse(fixture(name).replaceAll(from, to));
    expect((await library.check(weakened("hazard-pointers.dve", "@ membarrier", "@ fence"))).verdict).toBe("violated");
    const { placement } = await library.repair(weakened("seqlock.dve", "/*@ sfence */"), { using: "sfence", depth: 1 });
    expect(placement.map(itemKey)).toEqual(["sfence Updater:2", "sfence Updater:4"]);
  });

  it("end a membarrier under fairness, though another process keeps storing", async () => {
    const text = `byte x; process P { state s; init s; trans s -> s { effect x = 1; }; }
      process Q { state a, b; init a; trans a -> b { /*@ membarrier */ }; } system async;`;
    const request = { memory: "tso", fair: true, ltl: ["F Q.b"], threads: 1 } as const;
    expect((await library.check(library.parse(text), request)).verdict).toBe("holds");
  });
});

describe("repair --write", () => {
  const folder = scratchFolder();
  const write = (name: string, bytes: string | Buffer, ...options: string[]) => {
    const path = join(folder, name);
    writeFileSync(path, bytes);
    return { ...fencepost(["repair", path, "--write", "--threads", "1", ...options]), after: readFileSync(path) };
  };
  const MACRO = `//@ memory tso; invariant not (P_0.in and P_1.in)
    byte up0, up1, up2;
    define(P, \`process P_$1 { state out, look, in; init out;
      trans out -> look { effect up$1 = 1; }, look -> in { guard up$2 == 0; }; }')
    P(0, 1) P(1, 0) P(2, 0) system async;`;

  it("adds annotations, and keeps the encoding, the line ends and every other byte", () => {
    const encode = (text: string) => Buffer.from(`\ufeff// caf\u00e9 {\r\n${text.replaceAll("\n", "\r\n")}`, "utf16le");
    const { stdout, after } = write(
      "utf16.dve",
      encode(fixture("sleep-wake.dve")),
      "--using",
      "fence",
      "--count",
      "code",
    );
    expect(stdout).toMatch(/A fence goes before its step's loads[^]*Wrote 4 items .* it holds/);
    expect(after).toEqual(encode(fixture("sleep-wake.dve").replace(/(test|peek) -> \w+ \{/g, "$& /*@ fence */")));
  });

  it("writes into a macro, unless that would change another process too", () => {
    const refused = write("step.mdve", MACRO);
    expect([refused.status, refused.after.toString()]).toEqual([2, MACRO]);
    expect(refused.stderr).toMatch(/step.mdve:4:\d+: .* would also mean 'atomic up2 P_2:1'/);
    expect(write("code.mdve", MACRO, "--count", "code").after.toString()).toBe(
      MACRO.replace("look {", "look { /*@ atomic up$1 */".replace("$", "$$$$")),
    );
  });
});
