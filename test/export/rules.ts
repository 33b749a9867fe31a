// The rules of DiVinE 2.4's parser, interpreter and compiler that we have met, judged on the printed text alone.
import { parse } from "../../src/index.js";
import type { Expr, VariableRef } from "../../src/model/expression.js";
import type { Model, Process } from "../../src/model/model.js";
import { slotsOf } from "../../src/model/slots.js";
import { allProcesses, expressions, subexpressions } from "../../src/model/traverse.js";
import { stateGraph } from "../support/state-graph.js";

const NOT_IN_CPP = /^(new|delete|class|this|for|EOF|stdin|byte_t|unix|linux|__\w*|.*#.*|.{64,})$/;

function nodes({ transitions, assertions }: Process) {
  const roots = [...transitions.flatMap(expressions), ...assertions.map(({ condition }) => condition)];
  return roots.flatMap((root) => subexpressions(root));
}

function foreignReads(process: Process) {
  return nodes(process).filter(
    (node): node is VariableRef => node.kind === "variable" && ![undefined, process.name].includes(node.process),
  );
}

/** The names of the rules that a model breaks, with the .ltl file for `divine combine` if there is one. */
export function brokenRules(dve: string, ltl?: string): string[] {
  const warnings: string[] = [];
  const model = parse(dve, { onWarning: ({ code }) => warnings.push(code) });
  const processes = allProcesses(model);
  const everyNode = processes.flatMap(nodes);
  const locals = processes.flatMap(({ variables }) => variables);
  const globalNames = [...model.variables, ...model.channels, ...processes].map(({ name }) => name);
  const uses = (operator: string) => everyNode.some((node) => node.kind === "binary" && node.operator === operator);

  const rules: Record<string, boolean> = {
    "one process reads locals":
      processes.filter((process) => foreignReads(process).length > 0).length > (/\w->\w/.test(ltl ?? "") ? 0 : 1),
    "no P->a[i]": processes.flatMap(foreignReads).some(({ index }) => index) || /\w->\w+\[/.test(ltl ?? ""),
    "no ^": uses("^") || /^#define.*\^/m.test(ltl ?? ""),
    "no imply": uses("imply") || /\bimply\b/.test(ltl ?? ""),
    "no local constant": locals.some(({ constant }) => constant),
    "no constant named as in C": model.variables.some(({ name, constant }) => constant && /[a-z]|^FILE$/.test(name)),
    "no name of C++": [...globalNames, ...locals.map(({ name }) => name)].some((name) => NOT_IN_CPP.test(name)),
    "no name of combine": ltl !== undefined && globalNames.some((name) => /^(q\d+|LTL_property)$/.test(name)),
    "an accepting state": model.property?.accepting.length === 0,
    "C's grouping": warnings.includes("grouping"),
    "either order of transfer and effect": warnings.includes("transfer-order"),
  };
  return [...Object.keys(rules).filter((rule) => rules[rule]), ...brokenAtRunTime(model)];
}

/** The rules about values, in every reachable state. */
function brokenAtRunTime(model: Model): Set<string> {
  const { states, interpreter } = stateGraph(model, 20_000)!;
  const slots = slotsOf(model);
  const takes = (expr: Expr, bad: (value: number) => boolean) =>
    states.some((state) => {
      const value = interpreter.evaluate(expr, state);
      return typeof value === "number" && bad(value);
    });
  const broken = new Set<string>();
  for (const node of allProcesses(model).flatMap(nodes)) {
    if (node.kind === "variable" && node.index) {
      const { constant, initial } = slots.variable(node).variable;
      if (constant && takes(node.index, (i) => !(i in initial))) broken.add("no bad index into a constant");
    }
    if (node.kind !== "binary") continue;
    const { operator, right } = node;
    if (["and", "or"].includes(operator) && takes(right, (n) => n < 0)) broken.add("no negative right operand");
    if (["<<", ">>"].includes(operator) && takes(right, (n) => n < 0 || n > 31)) broken.add("no long shift");
    if (operator === "%" && takes(right, (n) => n === 0)) broken.add("no remainder by zero");
  }
  return broken;
}
