// Clocks stand beside a model's expressions and never in them, so a pass that knows nothing of time hands them on.

import { all, assign, binary, FALSE, literal, localRef } from "./build.js";
import type { Expr } from "./expression.js";
import type { ClockBound, Model, Process, StateInvariant, Transition } from "./model.js";

/** Whoever searches or exports a model for which this is true must know about clocks. */
export function isTimed({ processes, deadlines }: Model): boolean {
  return !!deadlines?.length || processes.some(({ clocks }) => clocks?.length);
}

/** Whether it was timed, and now counts time in variables. */
export function isDigitised({ processes }: Model): boolean {
  return processes.some(({ transitions }) => transitions[0]?.origin.kind === "tick");
}

/** Those of its guards and of its invariants. */
export function clockBounds({ invariants = [], transitions }: Process): ClockBound[] {
  return [...invariants, ...transitions.flatMap(({ clockGuard = [] }) => clockGuard)];
}

export function isStrict({ operator }: ClockBound): boolean {
  return operator === "<" || operator === ">";
}

export function strictBound({ processes }: Model): ClockBound | undefined {
  return processes.flatMap(clockBounds).find(isStrict);
}

export function limitsAbove({ operator }: ClockBound): boolean {
  return !operator.startsWith(">");
}

export function limitsBelow({ operator }: ClockBound): boolean {
  return !operator.startsWith("<");
}

export function invariantsOf({ invariants = [] }: Process, state: string): StateInvariant[] {
  return invariants.filter((invariant) => invariant.state === state);
}

/** What the clocks must satisfy before a transition: its guard, and the next state's invariants that no reset settles. */
export function requiredBy(process: Process, { to, clockGuard = [], resets = [] }: Transition): ClockBound[] {
  return [...clockGuard, ...invariantsOf(process, to).filter(({ clock }) => !resets.includes(clock))];
}

/** For printing only: the clock is no variable of the model. */
export function spelledBound({ clock, operator, limit }: ClockBound, process: string): Expr {
  return binary(localRef(process, clock), operator, literal(limit));
}

/** For printing only: the transition with its clocks in its guard and its effect. */
export function spelledTransition(transition: Transition, process: string): Transition {
  const { guard, effect, clockGuard = [], resets = [] } = transition;
  const bounds = clockGuard.map((bound) => spelledBound(bound, process));
  return {
    ...transition,
    guard: bounds.length > 0 ? all([...bounds, ...(guard ? [guard] : [])]) : guard,
    effect: [...effect, ...resets.map((clock) => assign(localRef(process, clock), FALSE))],
  };
}
