// What commit 67555ca offered. Programs were written against it, so nothing here may change. Add nothing either.
import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import * as library from "../../src/index.js";
import { fencepost } from "../support/command.js";

const words = (text: string) => text.trim().split(/\s+/);
const PETERSON = "fixtures/peterson.dve";
const MUTEX = "P_0.CS + P_1.CS < 2";
const peterson = library.parse(readFileSync(PETERSON));

const MODEL = `--define --overflow --memory --depth --placement --atomic-rmw --encoding --invariant --deadlock --ltl
  --ltl-file --property --fair --reduce`;
const LIMITS = "--threads --max-states --max-memory --timeout";
const SEARCH = `${MODEL} ${LIMITS} --algorithm --proviso --under-approximate --seed --help-all --json`;

describe("the command line", () => {
  it.each([
    ["check", "--help-all", `${SEARCH} --report`],
    ["repair", "--help-all", `${SEARCH} --report --using --strategy --cost --all --explain --output`],
    ["explore", "--help-all", `${SEARCH} --graph`],
    ["transform", "--help-all", `${MODEL} --output --to --ltl-out --explain`],
    [
      "litmus",
      "--help-all",
      `${LIMITS} --memory --depth --repair --using --cost --all --output --json --compare --trace`,
    ],
    ["fmt", "--help", "--write --check"],
  ])("%s has its flags", (command, help, flags) => {
    expect(fencepost([command, help]).stdout.match(/--[\w-]+/g)).toEqual(expect.arrayContaining(words(flags)));
  });

  it.each([
    [0, ["check"], "verdict exact states transitions memory properties"],
    [1, ["check", "--memory", "tso"], "verdict exact states transitions memory depth violation properties"],
    [3, ["check", "--max-states", "2"], "verdict exact states transitions memory limit properties"],
    [0, ["explore"], "states transitions deadlocks error complete"],
    [
      0,
      ["repair", "--all", "--cost", "atomic=2"],
      `verdict placement minimum exact iterations cost lowerBound strategy memory depth properties states items
        placements`,
    ],
  ])("exits with %i from %j, and has its fields", (status, [command, ...rest], fields) => {
    const run = fencepost([command, PETERSON, "--invariant", MUTEX, "--json", ...rest]);
    expect(run.status).toBe(status);
    expect(Object.keys(JSON.parse(run.stdout))).toEqual(expect.arrayContaining(words(fields)));
  });

  it("exits with 2 for bad input", () => {
    expect(fencepost(["check", "-"], { input: "process" }).status).toBe(2);
  });
});

describe("the library", () => {
  it.each([
    [
      library,
      "parse print transform exportTo explore check repair litmus storyText formatDiagnostic InputError locate",
    ],
    [
      library.build,
      `literal TRUE FALSE globalRef localRef inState binary conditional not all any assign strengthenGuard buildProcess
        buildModel`,
    ],
    [
      library.traverse,
      `children mapChildren rewrite subexpressions conjuncts targets expressions mapExpressions mapTransitions
        mapProcesses allProcesses outgoing`,
    ],
  ])("has its exports (%#)", (module, names) => {
    expect(Object.keys(module)).toEqual(expect.arrayContaining(words(names)));
  });

  it("takes every field of a request, in each function", async () => {
    const request = {
      ...{
        invariants: [MUTEX],
        deadlock: false,
        ltl: [],
        ltlFile: "#define c P_0.CS\n#property F c || G !c",
        fair: true,
      },
      ...{ memory: "tso", depth: 1, placement: "fence P_0:3\nfence P_1:3", atomicRmw: false, encoding: "split" },
      ...{ reduce: ["dead"], seed: -1, passes: [], threads: 1, algorithm: "nested" },
      ...{ maxStates: Infinity, maxMemory: 2 ** 30, timeout: 1000, signal: new AbortController().signal },
      ...{ onProgress() {}, onWarning() {} },
    };
    expect(library.transform(peterson, request).property).toBeDefined();
    expect(await library.exportTo("promela", peterson, request)).toContain("never");
    expect((await library.explore(peterson, request)).complete).toBe(true);
    expect((await library.check(peterson, request)).verdict).toBe("holds");
    const more = { using: "both", costs: { fence: 2 }, strategy: "hazard", all: false, explain: true, onRound() {} };
    expect((await library.repair(peterson, { ...request, ...more })).verdict).toBe("already-correct");
  });

  it("tells a violation in its fields", async () => {
    const { violation } = await library.check(peterson, { invariants: [MUTEX], memory: "tso" });
    const step = violation!.prefix.find(({ kind }) => kind === "step")!;
    expect(Object.keys(violation!)).toEqual(expect.arrayContaining(words("kind message place initial prefix cycle")));
    expect(Object.keys(step)).toEqual(
      expect.arrayContaining(words("kind number process transition from to place reads writes lost changes pending")),
    );
  });

  it("answers a litmus test in its fields", async () => {
    const text = "X86 one\n{}\nP0;\nMOV [x],$1;\nexists (x=1)";
    const result = await library.litmus(text, { name: "one", memory: "pso", depth: "auto", compare: true });
    expect(result).toMatchObject({
      file: "one",
      name: "one",
      kind: "Allowed",
      verdict: "Always",
      ok: true,
      exact: true,
    });
  });

  const x = { kind: "variable", name: "x" };
  const plain = {
    variables: [{ name: "x", type: "byte", constant: false, array: false, initial: [0] }],
    channels: [],
    processes: [
      {
        ...{ name: "P", variables: [], states: ["a", "b"], initial: "a" },
        ...{ accepting: [], committed: [], assertions: [], bounds: [] },
        transitions: [
          {
            ...{ from: "a", to: "b", effect: [{ target: x, value: { kind: "literal", value: 1 } }] },
            origin: { kind: "user", process: "P", transition: 1 },
          },
        ],
      },
    ],
    ...{ acceptance: [], overflow: "error", notes: [] },
  };

  it("takes a model that is written as plain data", async () => {
    expect(library.print(plain)).toContain("x = 1");
    expect((await library.explore(plain, { memory: "tso" })).states).toBe(3);
    expect((await library.repair(plain, { invariants: ["P.b imply x == 1"] })).placement).toEqual([
      { kind: "atomic", process: "P", transition: 1, variable: "x" },
    ]);
  });

  it("runs a pass that knows only those fields", async () => {
    const { verdict } = await library.check(peterson, { passes: [() => plain], memory: "pso", ltl: ["F x == 1"] });
    expect(verdict).toBe("holds");
  });

  it("opens a placement file of version 1 whole", async () => {
    const placement = `# any comment
      atomic turn P_0:2   # by number
      atomic *    P_1:2

      fence  P_0:wait->CS
      sfence P_1:4
      sfence P_1:4`;
    const { items } = await library.repair(peterson, { deadlock: true, placement });
    expect(items.map(({ item }) => item)).toEqual([
      { kind: "atomic", process: "P_0", transition: 2, variable: "turn" },
      { kind: "fence", process: "P_0", transition: 3 },
      { kind: "atomic", process: "P_1", transition: 2, variable: "turn" },
      { kind: "sfence", process: "P_1", transition: 4 },
    ]);
  });
});
