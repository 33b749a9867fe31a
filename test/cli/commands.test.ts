import { once } from "node:events";
import { copyFileSync, linkSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { fencepost, interrupted, json, scratchFolder, start } from "../support/command.js";

const folder = scratchFolder();
const PETERSON = "fixtures/peterson.dve";
const MUTEX = ["--invariant", "P_0.CS + P_1.CS < 2"];
/** The counters feed each other, or the symbolic engine would count them in no time. */
const ENDLESS = `int a, b, c; process P { state s; init s; trans
  s -> s { effect a = (7 * a + b + 1) % 9999; }, s -> s { effect b = (7 * b + c + 1) % 9999; }, s -> s { effect c = (7 * c + a + 1) % 9999; }; } system async;`;

const EXPLOSIVE = Array.from({ length: 24 }, (_, i) => `G turn != ${i}`).join(" or ");

function file(name: string, contents: string | Buffer) {
  writeFileSync(join(folder, name), contents);
  return join(folder, name);
}

describe("verdicts and exit codes", () => {
  it("repairs into a placement file that check accepts", () => {
    const placement = join(folder, "found.placement");
    expect(json(["check", PETERSON, ...MUTEX, "--memory", "pso"])).toMatchObject({
      status: 1,
      stderr: "",
      verdict: "violated",
      violation: { kind: "invariant", cycle: [] },
    });
    expect(json(["repair", PETERSON, ...MUTEX, "-o", placement])).toMatchObject({
      status: 0,
      verdict: "repaired",
      minimum: true,
    });
    expect(json(["check", PETERSON, ...MUTEX, "--memory", "pso", "--placement", placement])).toMatchObject({
      status: 0,
      verdict: "holds",
    });
  });

  it("reports only the new items when it repairs a litmus test", () => {
    const { placement } = json([
      "repair",
      "fixtures/litmus/store-buffering.litmus",
      "--memory",
      "tso",
      "--using",
      "fence",
    ]);
    expect(placement).toEqual(["P0", "P1"].map((process) => ({ kind: "fence", process, transition: 2 })));
  });

  it.each([
    ["states", "--max-states", "1000"],
    ["memory", "--max-memory", "2M"],
    ["time", "--timeout", "0.05"],
  ])("is inconclusive at the limit on %s", (limit, ...flags) => {
    const result = json(["explore", "-", ...flags], ENDLESS);
    expect(result).toMatchObject({ status: 3, limit, complete: false });
    // On a busy machine, the time can be up before the first state.
    expect(result.states).toBeGreaterThanOrEqual(limit === "time" ? 0 : 1);
  });

  it("gives the figures so far after Ctrl-C", async () => {
    const result = await interrupted(["explore", file("endless.dve", ENDLESS), "--deadlock"], 1000);
    expect(result).toMatchObject({ status: 3, limit: "interrupted" });
  });

  it("writes the formula with its fairness, and the two files give the verdict of the buffered model", () => {
    const model = file(
      "spin.dve",
      `byte flag; process W { state a, b; init a; trans a -> b { effect flag = 1; }, b -> b {}; } system async;`,
    );
    const [printed, ltl] = [join(folder, "spin.pso.dve"), join(folder, "spin.ltl")];
    const formula = ["--ltl", "G (W.b -> F flag == 1)"];
    expect(fencepost(["transform", model, "--memory", "pso", ...formula, "-o", printed, "--ltl-out", ltl]).status).toBe(
      0,
    );
    expect(json(["check", printed, "--ltl-file", ltl]).verdict).toBe("holds");
    expect(json(["check", printed, ...formula]).verdict).toBe("violated");
  });
});

describe("bad input", () => {
  it.each([
    [["check"], "missing required argument"],
    [["check", "absent.dve"], "cannot read absent.dve: no such file or directory"],
    [["check", "fixtures"], "cannot read fixtures: it is a folder"],
    [["check", PETERSON, "--placement", ""], "Give the name of a file"],
    [["transform", PETERSON, "--ltl", "GF P_0.CS", "--ltl-out", ""], "Give the name of a file"],
    [["transform", PETERSON, "--ltl", "GF P_0.CS", "--to", "promela", "--ltl-out", "-"], "Spin cannot read"],
    [["check", PETERSON, "--placement", PETERSON], "looks like a DVE model, where a placement was expected"],
    [["check", file("given.placement", "fence P_0:3")], "give it with --placement"],
    [["check", PETERSON, "--placement", file("pasted.placement", "fence P_0:wait→CS")], "1:15: error: '→' is a typo"],
    [["check", PETERSON, "--ltl", EXPLOSIVE], "--ltl:1:1: error: the automaton for this formula is too large"],
    [["check", PETERSON, "--invariant", "P_0.SC"], "--invariant:1:5: error"],
    [["check", PETERSON, "--threads", "0"], "a whole number"],
    [["check", PETERSON, "--property", "1"], "--property needs one --ltl-file"],
    [["check", PETERSON, "--ltl", "X P_0.CS", "--reduce", "static"], "could change the verdict"],
    [["transform", PETERSON, "-o", "absent/out.dve"], "cannot write absent/out.dve"],
  ])("%j exits with 2", (args, message) => {
    const { status, stdout, stderr } = fencepost(args);
    expect([status, stdout]).toEqual([2, ""]);
    expect(stderr).toContain(message);
    expect(stderr).not.toMatch(/^\s+at /m);
  });

  it("does not take the end of standard input for an empty placement", () => {
    const { status, stderr } = fencepost(["check", "-", "--placement", "-"], { input: readFileSync(PETERSON, "utf8") });
    expect([status, stderr]).toEqual([2, expect.stringContaining("[input-twice]")]);
  });

  it.each([
    ["check", "--depth", "2"],
    ["check", "--fair"],
    ["explore", ...MUTEX],
    ["repair", "--cost", "fence=2"],
  ])("%s warns that %s has no effect", (command, ...flags) => {
    const { status, stderr } = fencepost([command, PETERSON, ...flags]);
    expect([status, stderr]).toEqual([0, expect.stringMatching(`^warning: ${flags[0]} .*has no effect`)]);
  });
});

describe("files", () => {
  it("never overwrites an input, under any name", () => {
    const [input, alias] = [join(folder, "input.dve"), join(folder, "alias.dve")];
    copyFileSync(PETERSON, input);
    linkSync(input, alias);
    expect(fencepost(["transform", input, "-o", alias]).stderr).toContain("is an input of this run");
    expect(readFileSync(input, "utf8")).toBe(readFileSync(PETERSON, "utf8"));
  });

  it("takes the language of an output from its name", () => {
    fencepost(["transform", PETERSON, "-o", join(folder, "lock.pml")]);
    expect(readFileSync(join(folder, "lock.pml"), "utf8")).toContain("active proctype");
  });

  it("reads a file as Windows saves it", () => {
    const saved = Buffer.from(`\ufeff${readFileSync(PETERSON, "utf8").replaceAll("\n", "\r\n")}`, "utf16le");
    expect(json(["explore", file("MY LOCK.DVE", saved)])).toEqual(json(["explore", PETERSON]));
  });

  it("formats in place, past a bad file, and leaves nothing else behind", () => {
    const [good, bad] = [
      file("untidy.dve", "process P{state s;init s;} // kept\nsystem async;"),
      file("bad.dve", "process {"),
    ];
    expect(fencepost(["fmt", "--check", good])).toMatchObject({ status: 1, stdout: `${good}\n` });
    expect(fencepost(["fmt", "--write", bad, good]).status).toBe(2);
    expect(fencepost(["fmt", "--check", good]).status).toBe(0);
    expect([readFileSync(good, "utf8").includes("// kept"), readFileSync(bad, "utf8")]).toEqual([true, "process {"]);
    expect(readdirSync(folder).filter((name) => name.endsWith(".tmp"))).toEqual([]);
  });

  it("keeps its exit code when the reader of its output has gone", async () => {
    const child = start(["check", PETERSON, ...MUTEX, "--memory", "pso"]);
    child.stdout.destroy();
    let complaints = "";
    child.stderr.on("data", (text) => (complaints += text));
    expect(await once(child, "close")).toEqual([1, null]);
    expect(complaints).toBe("");
  });
});
