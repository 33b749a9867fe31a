/** Packs a step's operations into as few parts as allow one shared access each. */
import { assign, FALSE } from "../../src/model/build.js";
import type { Expr } from "../../src/model/expression.js";
import type { Assignment, Sync } from "../../src/model/model.js";
import type { Operation } from "./operations.js";

export interface Part {
  readonly tests: Expr[];
  sync?: Sync;
  readonly effect: Assignment[];
  /** An assignment of the effect that a short-circuit may skip. */
  optional?: { readonly when: Expr; readonly assignment: Assignment };
  /** Present if the step is still undecided after this part: true once what it has read is out of date. */
  stale?: Expr;
  /** Present if its first test is on values that earlier parts have loaded. */
  asRead?: Operation["asRead"];
}

export function partsOf(operations: readonly Operation[]): Part[] {
  const decisive = operations.findLastIndex(({ test, sync }) => test ?? sync);
  const parts: Part[] = [];
  let [accessed, acted] = [false, false];
  operations.forEach(({ test, sync, assignment, when, shared, frees, stale, asRead }, i) => {
    // A guard and a channel come before every assignment of their transition.
    if (parts.length === 0 || (shared && accessed) || ((test ?? sync ?? when) && acted)) {
      parts.push({ tests: [], effect: [] });
      [accessed, acted] = [false, false];
    }
    const part = parts.at(-1)!;
    if (test) part.tests.push(test);
    if (assignment) part.effect.push(assignment);
    if (when) part.optional = { when, assignment: assignment! };
    part.effect.push(...frees.map((register) => assign(register, FALSE)));
    part.sync ??= sync;
    part.asRead ??= asRead;
    part.stale = i < decisive ? stale : undefined;
    accessed ||= shared;
    acted ||= !test;
  });
  return parts;
}
