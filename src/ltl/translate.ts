import type { Expr } from "../model/expression.js";
import { Alphabet } from "./alphabet.js";
import { ALL_PENDING, type Automaton } from "./automaton.js";
import { Budget } from "./budget.js";
import { atoms, type Formula } from "./formula.js";
import { ALWAYS, type Label, Labels } from "./labels.js";
import { negation } from "./normalise.js";
import { simplify } from "./simplify.js";
import { tableau } from "./tableau.js";
import { flatten, Terms } from "./terms.js";

/** The runs that violate a formula: those that the automaton accepts and that meet each recurrence infinitely often. */
export interface Violations {
  readonly automaton: Automaton;
  readonly recurrences: readonly Expr[];
  readonly guard: (label: Label) => Expr;
}

/**
 * Translates the negation of a formula. In an automaton, n conjuncts `GF a` would take 2^n edges, so those that
 * `mayRecur` allows are kept apart as recurrences.
 */
export function translateNegation(formula: Formula, mayRecur: (condition: Expr) => boolean): Violations {
  const budget = new Budget();
  const labels = new Labels(budget);
  const alphabet = new Alphabet(labels, atoms(formula));
  const terms = new Terms(labels);
  const guard = (label: Label): Expr => alphabet.guard(label);

  const recurrences: Expr[] = [];
  const others = flatten("and", [negation(formula, terms, alphabet)]).filter((term) => {
    const label = terms.recurrence(term);
    if (label === undefined || !mayRecur(guard(label))) return true;
    recurrences.push(guard(label));
    return false;
  });
  const root = terms.and(...others);
  const automaton = simplify(tableau(root, terms, labels, budget), labels);
  return { automaton: root.eventual ? waitFreely(automaton) : automaton, recurrences, guard };
}

/**
 * Lets the initial state wait whatever happens, which is sound when any prefix may be put before an accepted run. The
 * product then covers the whole system, so that one search also finds its errors and deadlocks.
 */
function waitFreely(automaton: Automaton): Automaton {
  const [first, ...rest] = automaton;
  const returning = automaton.flat().filter(({ to }) => to === 0);
  if (!returning.every((edge) => edge.pending === ALL_PENDING && first.includes(edge))) return automaton;
  return [first.map((edge) => (edge.to === 0 ? { ...edge, label: ALWAYS } : edge)), ...rest];
}
