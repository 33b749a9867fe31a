// The condition as an expression, and final states, cut down to what the test names, as herd7 lists them.

import { all, binary, literal, not, TRUE } from "../model/build.js";
import type { Expr } from "../model/expression.js";
import type { Model } from "../model/model.js";
import { balancedAny } from "../model/readiness.js";
import { type Slots, slotsOf, type State } from "../model/slots.js";
import type { Observation } from "../results/litmus.js";
import { meaningOf } from "../semantics/evaluate.js";
import { ARCHITECTURES } from "./architectures.js";
import { printLocation, shownLocations } from "./propositions.js";
import type { LitmusTest, Location, Proposition } from "./test.js";

/** How to read a test's results off the states of its model. */
export interface Readout {
  readonly test: LitmusTest;
  readonly filter: Expr;
  readonly proposition: Expr;
  column(location: Location, slots: Slots): Column;
}

export interface Column {
  /** Such as `[x]=1`. */
  text(state: State): string;
  compare(a: State, b: State): number;
}

export type Comparison = Extract<Proposition, { left: Location }>;

export function conditionsOf(test: LitmusTest, atom: (comparison: Comparison) => Expr): Omit<Readout, "column"> {
  const filter = test.filter ? expressionOf(test.filter, atom) : TRUE;
  return { test, filter, proposition: expressionOf(test.condition.proposition, atom) };
}

const LONGEST_CONJUNCTION = 16;

function expressionOf(proposition: Proposition, atom: (comparison: Comparison) => Expr): Expr {
  if (proposition.kind === "constant") return literal(Number(proposition.value));
  if ("left" in proposition) return atom(proposition);
  const operands = proposition.operands.map((operand) => expressionOf(operand, atom));
  if (proposition.kind === "not") return not(operands[0]);
  if (proposition.kind === "implies") return binary(operands[0], "imply", operands[1]);
  return proposition.kind === "or" ? balancedAny(operands) : balancedAll(operands);
}

export function balancedAll(operands: readonly Expr[]): Expr {
  return operands.length <= LONGEST_CONJUNCTION ? all(operands) : not(balancedAny(operands.map(not)));
}

/** The invariant that the outcome in question never comes about: that of `exists` or `~exists`, or a breach of `forall`. */
export function outcomeAbsent({ test, filter, proposition }: Readout, final: readonly Expr[]): Expr {
  const { quantifier, position } = test.condition;
  return { ...not(all([...final, filter, quantifier === "forall" ? not(proposition) : proposition])), position };
}

/** Whether some final state has the outcome in question. */
export function outcomeSeen({ test }: Pick<Readout, "test">, { ok }: Observation): boolean {
  return ok === (test.condition.quantifier === "exists");
}

/** What is said of a run to that outcome. */
export function outcomeMessage({ condition }: LitmusTest): string {
  return `this run ${condition.quantifier === "forall" ? "breaks the condition" : "has the outcome in question"}`;
}

/** `states` are the final states of `model`, which is the test's under some memory model. */
export function observe(readout: Readout, model: Model, states: readonly State[]): Observation {
  const { test, filter, proposition } = readout;
  const slots = slotsOf(model);
  const columns = listed(test).map((location) => readout.column(location, slots));
  const [passes, satisfies] = [filter, proposition].map((expr) => {
    const meaning = meaningOf(expr, slots);
    return (state: State): boolean => meaning((slot) => state[slot]) !== 0;
  });
  const line = (state: State): string => columns.map(({ text }) => `${text(state)};`).join(" ");
  const compare = (a: State, b: State): number => {
    for (const column of columns) {
      const difference = column.compare(a, b);
      if (difference !== 0) return difference;
    }
    return 0;
  };
  const distinct = states
    .filter(passes)
    .sort(compare)
    .filter((state, i, sorted) => i === 0 || compare(sorted[i - 1], state) !== 0);

  const lines = distinct.map(line);
  const satisfying = lines.filter((_, i) => satisfies(distinct[i]));
  const [some, every] = [satisfying.length > 0, satisfying.length === lines.length];
  return {
    verdict: !some ? "Never" : every ? "Always" : "Sometimes",
    ok: { exists: some, "~exists": !some, forall: every }[test.condition.quantifier],
    states: lines,
    satisfying,
  };
}

/** Registers by thread, then cells by name, then elements. */
function listed(test: LitmusTest): Location[] {
  const { names, passive = [] } = ARCHITECTURES[test.architecture].registers;
  const order = names.concat(passive);
  const distinct = new Map<string, Location>();
  for (const location of shownLocations(test)) distinct.set(printLocation(location), location);
  const isElement = (one: Location): number => Number(one.kind === "cell" && one.element !== undefined);
  const byName = (a: Location, b: Location): number => Number(a.name > b.name) - Number(a.name < b.name);
  return [...distinct.values()].sort((a, b) => {
    if (a.kind === "cell" && b.kind === "cell")
      return isElement(a) - isElement(b) || byName(a, b) || a.element! - b.element!;
    if (a.kind === "cell" || b.kind === "cell") return a.kind === "cell" ? 1 : -1;
    return a.thread - b.thread || order.indexOf(a.name) - order.indexOf(b.name) || byName(a, b);
  });
}
