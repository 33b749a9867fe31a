// Final states, cut down to what the test names, as herd7 lists them.

import type { Expr } from "../model/expression.js";
import type { Model } from "../model/model.js";
import { slotsOf, type State } from "../model/slots.js";
import type { Observation } from "../results/litmus.js";
import { evaluate } from "../semantics/evaluate.js";
import { printLocation, termsOf } from "./propositions.js";
import { GENERAL_REGISTERS, PASSIVE_REGISTERS } from "./x86/registers.js";
import { isConstant, type LitmusTest, type Location } from "./test.js";
import type { Translation } from "./x86/translate.js";

/** `states` are the final states of `model`, which is the test's with or without buffers. */
export function observe(translation: Translation, model: Model, states: readonly State[]): Observation {
  const { test, storage, filter, proposition } = translation;
  const slots = slotsOf(model);
  const columns = shownLocations(test).map((location) => {
    const { slot } = slots.variable(storage.reference(location));
    const element = location.kind === "cell" ? (location.element ?? 0) : 0;
    return { label: printLocation(location), holder: storage.at(location), slot: slot + element };
  });
  const holds = (expr: Expr, state: State): boolean => evaluate(expr, slots, (slot) => state[slot]) !== 0;
  const line = (state: State): string =>
    columns.map(({ label, holder, slot }) => `${label}=${storage.decode(holder, state[slot])};`).join(" ");
  const compare = (a: State, b: State): number => {
    for (const { slot } of columns) if (a[slot] !== b[slot]) return a[slot] - b[slot];
    return 0;
  };
  const distinct = states
    .filter((state) => holds(filter, state))
    .sort(compare)
    .filter((state, i, sorted) => i === 0 || compare(sorted[i - 1], state) !== 0);

  const lines = distinct.map(line);
  const satisfying = lines.filter((_, i) => holds(proposition, distinct[i]));
  const [some, every] = [satisfying.length > 0, satisfying.length === lines.length];
  return {
    verdict: !some ? "Never" : every ? "Always" : "Sometimes",
    ok: { exists: some, "~exists": !some, forall: every }[test.condition.quantifier],
    states: lines,
    satisfying,
  };
}

/** Registers by thread, then cells by name. */
function shownLocations({ architecture, locations, condition }: LitmusTest): Location[] {
  const named = [...locations, ...termsOf(condition.proposition).flatMap((term) => (isConstant(term) ? [] : [term]))];
  const order = [...GENERAL_REGISTERS[architecture], ...PASSIVE_REGISTERS];
  const byName = (a: Location, b: Location): number => Number(a.name > b.name) - Number(a.name < b.name);
  return [...new Map(named.map((location) => [printLocation(location), location])).values()].sort((a, b) => {
    if (a.kind === "cell" && b.kind === "cell") return byName(a, b) || a.element! - b.element!;
    if (a.kind === "cell" || b.kind === "cell") return a.kind === "cell" ? 1 : -1;
    return a.thread - b.thread || order.indexOf(a.name) - order.indexOf(b.name) || byName(a, b);
  });
}
