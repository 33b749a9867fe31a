// Turns a list of guarded actions into a decision tree, so that a test which many guards share is made once.

import { groupBy } from "../../../analysis/groups.js";
import type { Expr } from "../../../model/expression.js";
import * as w from "../wasm/instructions.js";
import type { Code } from "../wasm/instructions.js";
import type { Context } from "./context.js";
import { SOURCE } from "./module.js";
import { conjunctsOf, type Term } from "./terms.js";

/** The action runs if all conditions hold, tested in order, or if one fails. It must then clear the failure. */
export interface Rule {
  readonly conditions: readonly Expr[];
  readonly action: () => Code;
}

interface Branch {
  readonly tests: readonly Term[];
  readonly action: () => Code;
}

/** Deeper trees would gain little, and take long to build. */
const MAX_DEPTH = 8;

export function decide(context: Context, rules: readonly Rule[]): Code {
  const branches = rules.map(({ conditions, action }) => {
    const tests = conditions.flatMap((condition) => conjunctsOf(context.terms.of(condition)));
    return { tests: tests.filter((test) => test.kind !== "constant" || test.value === 0), action };
  });
  const possible = branches.filter(({ tests }) => !movable(tests).some((test) => test.kind === "constant"));
  return tree(context, possible, 0);
}

function tree(context: Context, branches: readonly Branch[], depth: number): Code {
  const uses = new Map<Term, number>();
  for (const { tests } of depth < MAX_DEPTH && branches.length > 1 ? branches : []) {
    for (const test of movable(tests)) uses.set(subject(test), (uses.get(subject(test)) ?? 0) + 1);
  }
  const groups = groupBy(branches, ({ tests }) => {
    const shared = movable(tests).filter((test) => uses.get(subject(test))! > 1);
    return shared.map(subject).sort((a, b) => uses.get(b)! - uses.get(a)!)[0];
  });
  const statements = [...groups].flatMap(([shared, group]) =>
    shared && group.length > 1 ? [split(context, shared, group, depth)] : group.map((branch) => leaf(context, branch)),
  );
  return context.module.sequence(statements);
}

/** Tests the subject once for all the branches. */
function split(context: Context, shared: Term, branches: readonly Branch[], depth: number): Code {
  const byTest = groupBy(branches, ({ tests }) => movable(tests).find((test) => subject(test) === shared)!);
  const outcomes = [...byTest].map(([test, group]) => {
    const rest = group.map(({ tests, action }) => ({ tests: tests.filter((other) => other !== test), action }));
    return { test, value: comparedValue(test), body: tree(context, rest, depth + 1) };
  });
  const dense = outcomes.every(({ value }) => value !== undefined && value >= 0 && value < 32 + 8 * outcomes.length);
  if (outcomes.length > 2 && dense) {
    const bodies = context.module.alternatives(new Map(outcomes.map(({ value, body }) => [value!, body])));
    return w.jumpTable(context.values.of(shared, SOURCE), bodies);
  }
  return context.module.sequence(outcomes.map(({ test, body }) => w.when(context.values.of(test, SOURCE), body)));
}

function leaf({ values, fields }: Context, { tests, action }: Branch): Code {
  if (tests.length === 0) return action();
  const holds = values.conjunction(tests, SOURCE);
  return w.when(tests.some(({ canFail }) => canFail) ? w.or(holds, fields.failure.get) : holds, action());
}

/** The tests before the first that can fail. Their order does not matter. */
function movable(tests: readonly Term[]): readonly Term[] {
  const first = tests.findIndex(({ canFail }) => canFail);
  return first < 0 ? tests : tests.slice(0, first);
}

/** `x == 1` and `x == 2` have the same subject, `x`. Any other test is its own. */
function subject(test: Term): Term {
  return comparedValue(test) === undefined ? test : test.operands[0];
}

function comparedValue(test: Term): number | undefined {
  if (test.kind !== "operator" || test.operator !== "==") return undefined;
  const right = test.operands[1];
  return right.kind === "constant" ? right.value : undefined;
}
