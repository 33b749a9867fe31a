// Takes the clocks out of guards and effects. A clock that is left in one is refused where its name is resolved.
import type { Token } from "antlr4ng";
import type { AssignmentContext, ExpressionContext, ProcessContext } from "../../generated/DveParser.js";
import { limitsBelow } from "../../model/clocks.js";
import type { Expr } from "../../model/expression.js";
import type { Clock, ClockBound } from "../../model/model.js";
import { exceeds, limitError } from "../limits.js";
import { constantOf } from "./declarations.js";
import { checkGrouping, resolve } from "./expressions.js";
import { declare, type Scope } from "./scope.js";
import { readTerm, type Term } from "./terms.js";

export function declareClocks(scope: Scope, context: ProcessContext): Clock[] {
  const names = context.clocks().flatMap((declaration) => declaration.NAME());
  return names.map(({ symbol }) => {
    const position = scope.at(symbol);
    if (scope.process!.name === scope.property) {
      scope.problems.error("clock-use", "the property process cannot have a clock", position);
    }
    declare(scope, symbol, { kind: "clock" });
    return { name: symbol.text!, position };
  });
}

/** The conjuncts that bound a clock, and the rest. */
export function readGuard(scope: Scope, context: ExpressionContext): { guard?: Expr; clockGuard?: ClockBound[] } {
  const clockGuard: ClockBound[] = [];
  const rest = withoutBounds(scope, readTerm(scope, context), clockGuard);
  return { guard: rest && resolve(scope, rest), ...(clockGuard.length > 0 && { clockGuard }) };
}

export function readInvariant(scope: Scope, context: ExpressionContext): ClockBound[] {
  const bounds: ClockBound[] = [];
  const rest = withoutBounds(scope, readTerm(scope, context), bounds);
  const [message, hint] = ["an invariant only bounds clocks of its process from above", "write x <= 5 or x < 5"];
  if (rest) scope.problems.error("clock-invariant", message, scope.at(rest), `${hint}; assert claims anything else`);
  for (const bound of bounds) {
    if (limitsBelow(bound)) scope.problems.error("clock-invariant", message, bound.position, hint);
    else if (bound.operator === "<" && bound.limit === 0) {
      scope.problems.error("clock-invariant", "a clock is never below 0", bound.position, "write <= 0");
    }
  }
  return bounds;
}

/** The clock that an assignment resets, if its target is one. */
export function readReset(scope: Scope, context: AssignmentContext): string | undefined {
  if (!namesClock(scope, context.start!)) return undefined;
  const clock = clockIn(scope, readTerm(scope, context.reference()));
  const term = readTerm(scope, context.expression());
  if (clock && constantOf(scope, resolve(scope, term), true)) {
    scope.problems.error("clock-use", "a clock can only be set to 0", scope.at(term));
  }
  return clock;
}

/** Moves the bounds among the conjuncts to `into`, and returns what is left. */
function withoutBounds(scope: Scope, term: Term, into: ClockBound[]): Term | undefined {
  if (term.kind === "brackets") {
    const inner = withoutBounds(scope, term.inner, into);
    return inner && { ...term, inner };
  }
  if (term.kind !== "binary") return term;
  if (term.operator !== "and") {
    const bound = readBound(scope, term);
    if (bound) into.push(bound);
    return bound ? undefined : term;
  }
  const [left, right] = [term.left, term.right].map((side) => withoutBounds(scope, side, into));
  if (left && right) return { ...term, left, right };
  checkGrouping(scope, term);
  return left ?? right;
}

const MIRRORED = { "<": ">", "<=": ">=", "==": "==", ">=": "<=", ">": "<" } as const;

function readBound(scope: Scope, term: Extract<Term, { kind: "binary" }>): ClockBound | undefined {
  const [left, right] = [clockIn(scope, term.left), clockIn(scope, term.right)];
  const clock = left ?? right;
  if (!clock || !(term.operator in MIRRORED)) return undefined;
  const operator = term.operator as ClockBound["operator"];
  const constant = left ? term.right : term.left;
  const limit = constantOf(scope, resolve(scope, constant), true) ?? 1;
  if (limit < 0) scope.problems.error("clock-use", `a clock is never negative, as ${limit} is`, scope.at(constant));
  if (exceeds("clockBound", limit)) scope.problems.add(limitError("clockBound", scope.at(constant)));
  return { clock, operator: left ? operator : MIRRORED[operator], limit, position: scope.at(term) };
}

function clockIn(scope: Scope, term: Term): string | undefined {
  if (term.kind === "brackets") return clockIn(scope, term.inner);
  const bare = term.kind === "variable" && !term.owner && !term.index;
  return bare && namesClock(scope, term.name) ? term.name.text : undefined;
}

function namesClock({ process }: Scope, { text }: Token): boolean {
  return process!.members.get(text!)?.kind === "clock";
}
