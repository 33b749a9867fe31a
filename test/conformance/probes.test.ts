import { describe, expect, test } from "vitest";
import type { Variable } from "../../src/model/model.js";
import type { State } from "../../src/model/slots.js";
import { allProcesses } from "../../src/model/traverse.js";
import { parseModel } from "../../src/syntax/parse.js";
import { corpusFiles, corpusSource } from "../support/corpus.js";
import { countGraph, reachesError, type StateGraph, stateGraph } from "../support/state-graph.js";
import { errorsOf } from "../syntax/support.js";

/** Where we part from DiVinE's interpreter: why, and the last state that we reach or the code of our refusal. */
const EXCEPTIONS: Record<string, [reason: string, outcome: string]> = {
  buf_order: ["a buffered channel transfers before the effect runs", "[c:EMPTY, m:1, n:1, x:2] S:[b] R:[b]"],
  comment_line_in_block: ["a comment ends at its first */", "[x:1, y:2] P:[b]"],
  crlf: ["CR is accepted", "[x:0] P:[b]"],
  expr_and_negative: ["DiVinE takes a negative right operand as false", "[r:1] P:[b]"],
  expr_or_negative: ["DiVinE takes a negative right operand as false", "[r:1] P:[b]"],
  expr_bang: ["!x is accepted", "[r:1] P:[b]"],
  expr_const_oob: ["the index of a constant array is checked too", "(ERR)"],
  expr_mod0: ["DiVinE crashes", "(ERR)"],
  expr_xor: ["DiVinE aborts", "[r:5] P:[b]"],
  ident_long: ["every character of a name counts", `[${"x".repeat(63)}1:0, ${"x".repeat(63)}2:0] P:[a]`],
  init_between: ["init, accept and commit may come in any order", "[] P:[a]"],
  size_const: ["a size may be a constant expression", "[v:{0|0}] P:[b]"],
  size_expr: ["a size may be a constant expression", "[v:{0|0}] P:[b]"],
  state_as_local: ["DiVinE complains, goes on and misbehaves", "duplicate-name"],
  sys_sync: ["system sync is refused", "unsupported"],
  sys_sync_blocked: ["system sync is refused", "unsupported"],
  sys_sync_conflict: ["system sync is refused", "unsupported"],
};

const observed = new Map(
  corpusSource("probes/observed.txt")
    .text.split(/^== /m)
    .slice(1)
    .map((section) => [section.split("\n")[0], Array.from(section.matchAll(/^INT (.*)/gm), ([, line]) => line)]),
);

/** A state in DiVinE's notation, with the globals sorted. */
function show({ interpreter }: StateGraph, state: State) {
  const { model, slots } = interpreter;
  const values = (variables: readonly Variable[], process?: string) =>
    variables
      .filter(({ constant }) => !constant)
      .map(({ name, array, initial }) => {
        const { slot } = slots.variable({ process, name });
        return `${name}:${array ? `{${state.slice(slot, slot + initial.length).join("|")}}` : state[slot]}`;
      });
  const queues = model.channels
    .filter(({ capacity }) => capacity > 0)
    .map(({ name }) => {
      const { slot } = slots.channel(name);
      return `${name}:${state[slot] ? `{${state.slice(slot + 1, slot + 1 + state[slot]).join("|")}}` : "EMPTY"}`;
    });
  const processes = allProcesses(model).map((process) => {
    const parts = [interpreter.controlState(process, state), ...values(process.variables, process.name)];
    return `${process.name}:[${parts.join(", ")}]`;
  });
  return [`[${[...values(model.variables), ...queues].sort().join(", ")}]`, ...processes].join(" ");
}

function explore(name: string) {
  const graph = stateGraph(parseModel(corpusSource("probes", `${name}.dve`)))!;
  const states = [...graph.states.map((state) => show(graph, state)), ...(reachesError(graph) ? ["(ERR)"] : [])];
  return { states, counts: countGraph(graph) };
}

describe("the probes", () => {
  test("have all been observed", () => {
    expect(corpusFiles("probes", ".dve").sort()).toEqual(
      [...observed.keys()].map((name) => `probes/${name}.dve`).sort(),
    );
  });

  test.each([...observed].filter(([name]) => !(name in EXCEPTIONS)))("%s agrees with DiVinE", (name, lines) => {
    if (lines.at(-1)!.includes("REJECTED")) return expect(errorsOf(() => explore(name))).not.toEqual([]);
    const sortGlobals = (line: string) => line.replace(/(?<=^\[)[^\]]*/, (list) => list.split(", ").sort().join(", "));
    const [states, transitions, deadlocks, errors] = lines.at(-1)!.match(/\d+/g)!.map(Number);
    const ours = explore(name);
    expect(ours.states.sort()).toEqual(lines.slice(0, -1).map(sortGlobals).sort());
    expect(ours.counts).toEqual({ states, transitions, deadlocks: deadlocks + errors });
  });

  test.each(Object.entries(EXCEPTIONS))("%s differs on purpose", (name, [reason, outcome]) => {
    const [refusal] = errorsOf(() => explore(name));
    expect(refusal?.code ?? explore(name).states.at(-1), reason).toBe(outcome);
  });
});
