import { fits } from "../../model/arithmetic.js";
import { assign, binary, globalRef, literal } from "../../model/build.js";
import type { Expr } from "../../model/expression.js";
import type { Model, Transition, Variable } from "../../model/model.js";
import { freshNames } from "../../model/names.js";
import { allProcesses, mapTransitions, rewrite } from "../../model/traverse.js";
import { mapEveryProcess, mapProcessExpressions, nodesOf } from "./map-model.js";

/** Gives each channel whose length is read a counter, which its sends and receives keep in step. */
export function lowerLengths(model: Model): Model {
  if (model.channels.every(({ capacity }) => capacity === 0)) return model;
  const read = new Set(
    allProcesses(model)
      .flatMap(nodesOf)
      .map((node) => node.kind === "length" && node.channel),
  );
  const fresh = freshNames(model);
  const counters = new Map<string, Variable>();
  for (const { name, capacity } of model.channels.filter((channel) => read.has(channel.name))) {
    const type = fits(capacity, "byte") ? "byte" : "int";
    const origin = { role: "mirror" } as const;
    counters.set(name, { name: fresh(`length_${name}`), type, constant: false, array: false, initial: [0], origin });
  }

  const replace = (node: Expr): Expr => (node.kind === "length" ? globalRef(counters.get(node.channel)!.name) : node);
  const count = (transition: Transition): Transition => {
    const { sync, effect } = transition;
    if (!sync || !counters.has(sync.channel)) return transition;
    const counter = globalRef(counters.get(sync.channel)!.name);
    const step = assign(counter, binary(counter, sync.kind === "send" ? "+" : "-", literal(1)));
    return { ...transition, effect: [...effect, step] };
  };
  const counted = mapEveryProcess(model, (process) =>
    mapTransitions(
      mapProcessExpressions(process, (expr) => rewrite(expr, replace)),
      count,
    ),
  );
  return { ...counted, variables: [...model.variables, ...counters.values()] };
}
