// Verdicts must rest on what hardware can do, and not on what a bound or a reduction makes of it.
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { check, exportTo, repair, type Request } from "../../src/index.js";
import { parseFormula } from "../../src/ltl/parse.js";
import { itemKey, sites } from "../../src/model/placement.js";
import { Verifier } from "../../src/pipeline/verifier.js";
import { repairStatement } from "../../src/report/repair-text.js";
import { Menu } from "../../transforms/synthesis/choices.js";
import { withoutIdle } from "../../transforms/synthesis/idle.js";
import { dve, line as plainLine } from "../support/dve.js";
import { Dice, randomDice } from "../support/random-model.js";
import { runs } from "../support/seed.js";
import { brokenByBuffers } from "../transforms/synthesis/cases.js";
import { isCorrect, subsets } from "../transforms/synthesis/oracle.js";

const line: typeof plainLine = (name, steps, options) => plainLine(name, steps, { locals: "byte r;", ...options });
const drawn = <T>(draw: (dice: Dice) => T) => randomDice.map((tape) => draw(new Dice(tape)));

describe("an atom that can fail", () => {
  it("gives the same verdict under every reduction", async () => {
    const cases = drawn((dice) => {
      const step = () => dice.pick(["", "", "effect i = 2;", "effect i = 0;", "effect i = 1;"]);
      const atom = dice.pick(["a[i] == 0", "4 / (2 - i) > 1"]);
      return {
        text: `byte i, a[2]; ${line("P", dice.list(2, 3, step))} ${line("Q", [""])}`,
        ltl: [dice.pick([`G (i == 2 -> F G ${atom})`, `G (i > 0 -> G F ${atom})`, `i == 0 U G F ${atom}`])],
      };
    });
    const kinds = new Set();
    const agrees = fc.asyncProperty(cases, async ({ text, ltl }) => {
      const plain = await check(dve(text), { ltl, reduce: "none" });
      kinds.add(plain.violation?.kind);
      expect((await check(dve(text), { ltl })).verdict).toBe(plain.verdict);
    });
    await fc.assert(agrees, runs(60));
    expect(kinds).toContain("error");
  });
});

describe("a lost value", () => {
  const twice = dve(`byte x, y; ${line("P", ["effect x = 7;", "effect x = 8;"])}`);
  const request = { ltl: ["F x == 7"], memory: "pso", depth: 1 } as const;

  it("makes no verdict exact, and deepening goes past it", async () => {
    expect(await check(twice, request)).toMatchObject({ verdict: "violated", exact: false });
    expect(await check(twice, { ...request, depth: "auto" })).toMatchObject({ verdict: "holds", exact: true });
    expect(await repair(twice, request)).toMatchObject({ cost: 1, lowerBound: 0, minimum: false, exact: false });
    expect(await repair(twice, { ...request, depth: "auto" })).toMatchObject({ cost: 0, minimum: true, exact: true });
  });

  it("is no caveat where the formula reads something else", async () => {
    const { exact, properties } = await check(twice, { ltl: ["F y == 1"], memory: "pso" });
    expect([exact, properties[0].caveat]).toEqual([true, undefined]);
  });

  it("ends deepening if an atomic write discards it", async () => {
    const result = await check(twice, { ...request, placement: "atomic x P:2", depth: "auto" });
    expect(result).toMatchObject({ verdict: "violated", exact: false, depth: 1 });
  });

  it("counts if an atomic write of the same value discards it, since it would reach memory a step earlier", async () => {
    const model = dve(`byte x; ${line("P", ["effect x = 7;", "effect x = 7;"])}`);
    const early = { ltl: ["F (x == 7 && P.s1)"], memory: "pso", placement: "atomic x P:2" } as const;
    expect(await check(model, early)).toMatchObject({ verdict: "violated", exact: false });
  });

  it("never decides an exact verdict or a lower bound, on programs whose stores all fit a deep queue", async () => {
    const cases = drawn((dice) => {
      const store = () => `effect ${dice.pick(["x", "x", "y"])} = ${dice.between(1, 2)};`;
      const atom = () => dice.pick(["x == 1", "x == 2", "y == 1", "P.s2", "Q.s1"]);
      const formula = dice.pick([`F ${atom()}`, `G (${atom()} -> F ${atom()})`, `!(${atom()}) W ${atom()}`]);
      return {
        text: `byte x, y; ${line("P", dice.list(2, 3, store))} ${line("Q", [`guard x == ${dice.below(3)};`])}`,
        formula,
      };
    });
    const seen = new Set();
    const sound = fc.asyncProperty(cases, async ({ text, formula }) => {
      const model = dve(text);
      const specification = { formulas: [parseFormula({ name: "", text: formula }, model)] };
      const real = (placement) => isCorrect(model, specification, { memory: "pso", depth: 3, placement });
      const request = { ltl: [formula], memory: "pso", depth: 1 } as const;
      const { verdict, exact } = await check(model, request);
      seen.add(`${verdict} ${exact}`);
      if (exact) expect(verdict).toBe(real([]) ? "holds" : "violated");
      expect((await check(model, { ...request, depth: "auto" })).verdict).toBe(real([]) ? "holds" : "violated");

      const costs = subsets(sites(model, ["fence"]).filter(({ process }) => process === "P")).filter(real);
      const least = Math.min(...costs.map(({ length }) => length));
      const { lowerBound = 0, obstacle } = await repair(model, { ...request, using: "fence" });
      expect(lowerBound).toBeLessThanOrEqual(least);
      if (obstacle?.exact && obstacle.reason !== "sc") expect(least).toBe(Infinity);
    });
    await fc.assert(sound, runs(50));
    expect(seen).toContain("violated false");
  });
});

it("waiting for room excuses no process: stores that nobody reads change no fair verdict", async () => {
  const cases = drawn((dice) => {
    const step = (sync: string) => `${sync} ${dice.pick(["", "effect x = 1;", "effect x = 1, y = 2;"])}`;
    const loops = [step(""), step("sync c?;"), step(dice.pick(["", "sync c?;"]))].map((body) => `s -> s { ${body} }`);
    const client = line("Q", [step("sync c!;"), step(dice.pick(["", "sync d!;", "sync c!;"]))]);
    return `byte x, y, z; channel c, d; process P { state s; init s; trans ${loops}; }
      ${client.replaceAll("x = 1, y = 2", "z = 1").replaceAll("x = 1", "z = 1")}`;
  });
  const same = fc.asyncProperty(cases, fc.constantFrom("auto", "none"), async (text, reduce) => {
    const request = { ltl: ["F Q.s2"], fair: true, reduce } as const;
    const { verdict } = await check(dve(text), request);
    expect((await check(dve(text), { ...request, memory: "tso" })).verdict).toBe(verdict);
  });
  await fc.assert(same, runs(25));
});

it("buffers hide no violation of sc", async () => {
  const cases = drawn((dice) => {
    const effect = () => dice.pick(["effect x = 1;", "effect r = x;", ""]);
    const side = (name: string, sync: string) =>
      line(name, [`sync ${sync}; ${effect()}`, effect()], { more: dice.pick(["", "", "commit s1;"]) });
    return `byte x; channel c; ${side("P", "c!")} ${side("Q", "c?")}`;
  });
  let hidden = 0;
  const shown = fc.asyncProperty(cases, fc.constantFrom("tso", "pso"), async (text, memory) => {
    const request = { invariants: ["P->r + Q->r == 0"] };
    if ((await check(dve(text), request)).verdict === "holds") return;
    const { verdict, properties } = await check(dve(text), { ...request, memory });
    hidden += Number(properties[0].underSc ?? false);
    expect(verdict).toBe("violated");
  });
  await fc.assert(shown, runs(80));
  expect(hidden).toBeGreaterThan(0);
});

it("a printed model whose buffers may hide a run of sc comes with a warning", async () => {
  const warnings = async (effect: string, memory: "sc" | "tso") => {
    const model = dve(
      `byte x; channel c; ${line("P", [`sync c!; ${effect}`])} ${line("Q", ["sync c?; effect x = 1;"])}`,
    );
    const codes: string[] = [];
    await exportTo("promela", model, { memory, onWarning: ({ code }) => codes.push(code) });
    return codes;
  };
  expect(await warnings("effect r = x;", "tso")).toEqual(["hidden-runs"]);
  expect([await warnings("effect r = x;", "sc"), await warnings("", "tso")]).toEqual([[], []]);
});

it("a violation of sc is reported though deepening starts from a lost value", async () => {
  const model = dve(`byte x, y; channel c; ${line("P", ["sync c!; effect r = x;"])}
    ${line("Q", ["sync c?; effect x = 1;"])} ${line("R", ["effect y = 1;", "effect y = 2;"])}`);
  const result = await check(model, { ltl: ["F y == 1 && G P->r == 0"], memory: "pso", depth: "auto" });
  expect(result).toMatchObject({ verdict: "violated", properties: [{ underSc: true }] });
});

it("a violation of sc is reported though a sender's atomic write overtakes what its receiver stores", async () => {
  const model = dve(`byte x; channel c; ${line("P", ["sync c!1; effect x = 2;"])}
    ${line("Q", ["sync c?x;", "guard x == 2;"])}`);
  const result = await check(model, { invariants: ["not Q.s2"], memory: "tso", placement: "atomic x P:1" });
  expect(result).toMatchObject({ verdict: "violated", properties: [{ underSc: true }] });
});

it.each([{ invariants: ["P->r == 0"] }, { ctl: ["AG P->r == 0"] }])(
  "%j: a violation of sc is reported though the buffers meet a limit",
  async (property) => {
    const stores = [1, 2, 3, 4, 5, 6].map((value) => `effect y = ${value};`);
    const model = dve(`byte x, y; channel c; ${line("P", ["sync c!; effect r = x;"])}
    ${line("Q", ["sync c?; effect x = 1;"])} ${line("R", stores)}`);
    const result = await check(model, { ...property, memory: "tso", depth: 6, reduce: "none", maxStates: 20 });
    expect(result).toMatchObject({ verdict: "violated", properties: [{ underSc: true }] });
  },
);

describe("a repair that ends at a limit", () => {
  const flags = (name: string, mine: string, other: string) =>
    line(name, [`effect ${mine} = 1;`, `guard ${other} == 0;`, `effect log_${mine} = 1;`, `effect ${mine} = 0;`], {
      loops: true,
    });
  const model = dve(`byte x, y, log_x, log_y; ${flags("P", "x", "y")} ${flags("Q", "y", "x")}`);
  const request = { invariants: ["P.s2 + Q.s2 < 2"] };

  it("drops the items that can do nothing", async () => {
    const controller = new AbortController();
    const [signal, onRound] = [controller.signal, () => controller.abort()];
    const { verdict, placement } = await repair(model, { ...request, memory: "tso", signal, onRound });
    expect(verdict).toBe("inconclusive");
    expect(placement.map(itemKey).join()).toBe("atomic x P:1,atomic x P:4,atomic y Q:1,atomic y Q:4");
  });

  it("keeps its verdict without them", () => {
    const same = fc.property(brokenByBuffers("invariant"), ({ model, specification, options, choices }) => {
      const menu = new Menu(model, { choices });
      const context = { model, menu, ...options, unseen: new Verifier(model, specification).privateGlobals };
      const correct = (selection) =>
        isCorrect(model, specification, { ...options, placement: menu.placement(selection) }, 20_000);
      for (const selection of subsets(menu.everything).filter(correct)) {
        expect(correct(withoutIdle(selection, context))).toBe(true);
      }
    });
    fc.assert(same, runs(6));
  });

  it("has a verdict line that agrees with itself", async () => {
    const spinning = dve(`byte x, y, z; ${line("P", ["effect x = 1;", "guard y == 0;"])}
      ${line("Q", ["effect y = 1;", "guard x == 0 and z < 9;"])} ${line("R", ["effect z = 1 - z;"], { loops: true })}`);
    const result = await repair(spinning, { ...request, memory: "tso", using: "fence", depth: "auto", maxStates: 99 });
    if (result.minimum) expect(repairStatement(result).subject[1]).toContain("2 fences, a proved minimum");
    else expect(repairStatement(result).subject[1]).toContain("2 fences, the minimum at that depth");
  });
});

describe("a question that means nothing", () => {
  const model = dve(`byte x; ${line("P", ["effect x = 1;", "guard x == 5;"])}`);
  const warnings = async (command: typeof check | typeof repair, request: Request) => {
    const codes: string[] = [];
    await command(model, { ...request, onWarning: ({ code }) => codes.push(code) });
    return codes;
  };

  it.each([
    [{ ltl: ["x == 0"] }, ["first-state-only"]],
    [{ ltlFile: "#define p x == 0\n#property p" }, ["first-state-only"]],
    [{ ltl: ["G (P.s2 -> F x == 9)"] }, ["vacuous"]],
    [{ ltl: ["G (P.s2 -> x == 9)"], memory: "tso" }, ["vacuous"]],
    [{ invariants: ["P.s2 imply x == 9"] }, ["vacuous"]],
    [{ ltl: ["G (P.s1 -> F x == 1)"], memory: "pso" }, []],
  ] as const)("%j gets the warnings %j", async (request, codes) => {
    expect(await warnings(check, request)).toEqual(codes);
  });

  it("is not one whose costs have no prototype", async () => {
    expect(await warnings(repair, { deadlock: true, costs: Object.create(null) } as Request)).toEqual([]);
  });

  it("is a repair without a property", async () => {
    expect([await warnings(repair, {}), await warnings(repair, { deadlock: true })]).toEqual([["no-property"], []]);
  });
});
