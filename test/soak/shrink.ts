// Makes a problem smaller for as long as it shows the same disagreement.

import type { Model, Process, Transition } from "../../src/model/model.js";
import { parseModel } from "../../src/syntax/parse.js";
import { printModel } from "../../src/syntax/print.js";
import { compare, type Disagreement, solve } from "./compare.js";
import type { Problem } from "./problem.js";

export async function shrink(problem: Problem, { complaint, ways }: Disagreement, solver = solve): Promise<Problem> {
  const persists = async (smaller: Problem) =>
    isWhole(smaller.model) && (await compare(smaller, ways, solver)).disagreement?.complaint === complaint;
  for (let shrunk = true; shrunk;) {
    shrunk = false;
    for (let i = 0, options = smallerProblems(problem); i < options.length; i++) {
      if (!(await persists(options[i]))) continue;
      [problem, shrunk] = [options[i--], true];
      options = smallerProblems(problem);
    }
  }
  return problem;
}

/** Whether all that it mentions is still there. */
function isWhole(model: Model): boolean {
  try {
    return parseModel({ name: "shrunk", text: printModel(model) }).processes.length > 0;
  } catch {
    return false;
  }
}

/** The whole without one of these fields, or with one of them emptier by an element. */
function without<T extends object>(whole: T, keys: readonly (keyof T)[]): T[] {
  return keys.flatMap((key) => {
    const part = whole[key];
    if (Array.isArray(part)) return part.map((_, i) => ({ ...whole, [key]: part.toSpliced(i, 1) }));
    return part === undefined ? [] : { ...whole, [key]: undefined };
  });
}

function withOneSmaller<T>(list: readonly T[], smaller: (one: T) => T[]): T[][] {
  return list.flatMap((one, i) => smaller(one).map((other) => list.with(i, other)));
}

function smallerProblems(problem: Problem): Problem[] {
  const { model, request } = problem;
  const models = [
    ...without(model, ["processes", "variables", "channels"]),
    ...withOneSmaller(model.processes, smallerProcesses).map((processes) => ({ ...model, processes })),
  ];
  const requests = without(request, ["splitAccesses", "flushWithin", "fair", "deadlock"]);
  return [
    ...requests.map((one) => ({ ...problem, request: one })),
    ...models.map((one) => ({ ...problem, model: one })),
  ];
}

function smallerProcesses(process: Process): Process[] {
  const simpler = (one: Transition) => without(one, ["guard", "sync", "effect", "orderings", "clockGuard", "resets"]);
  return [
    ...without(process, ["transitions"]).map(renumbered),
    ...without(process, ["variables", "committed", "ends", "assertions", "invariants", "clocks"]),
    ...withOneSmaller(process.transitions, simpler).map((transitions) => ({ ...process, transitions })),
  ];
}

function renumbered(process: Process): Process {
  const transitions = process.transitions.map((one, i) => ({ ...one, origin: { ...one.origin, transition: i + 1 } }));
  return { ...process, transitions };
}
