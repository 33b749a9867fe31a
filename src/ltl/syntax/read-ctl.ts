// Builds CTL from the grammar of LTL, with `A` and `E` as two more prefixes.

import { TRUE } from "../../model/build.js";
import { error, InputError } from "../../model/diagnostic.js";
import type { Position } from "../../model/source.js";
import { type Ctl, negation } from "../ctl.js";
import { atom, infix, type InfixOperator } from "../formula.js";
import type { Builder } from "./read.js";

/** A temporal operator with its operands, which waits for its quantifier. */
interface Temporal {
  readonly kind: "temporal";
  readonly position: Position;
  readonly onSome: Ctl;
  readonly onAll: Ctl;
}

export type Piece = Ctl | Temporal;

export function stateFormula(piece: Piece): Ctl {
  if (piece.kind !== "temporal") return piece;
  const message = "in CTL, each temporal operator needs an A or an E of its own";
  const hint = "write AG p, EF p or A[p U q], with brackets around p and q; --ltl takes a formula without them";
  throw new InputError(error("not-ctl", message, piece.position, hint));
}

const TRUTH: Ctl = { kind: "atom", expr: TRUE };
const next = (operand: Ctl): Ctl => ({ kind: "EX", operand });
const always = (operand: Ctl): Ctl => ({ kind: "EG", operand });
const until = (left: Ctl, right: Ctl): Ctl => ({ kind: "EU", left, right });
const eventually = (operand: Ctl): Ctl => until(TRUTH, operand);
const weakUntil = (left: Ctl, right: Ctl): Ctl => connect(until(left, right), "or", always(left));
const release = (left: Ctl, right: Ctl): Ctl => weakUntil(right, connect(left, "and", right));
const strongRelease = (left: Ctl, right: Ctl): Ctl => until(right, connect(left, "and", right));

/** For each operator: that some path has it, and from the negated operands that some path lacks it. */
const UNARY = { X: [next, next], F: [eventually, always], G: [always, eventually] } as const;
const BINARY = {
  U: [until, release],
  W: [weakUntil, strongRelease],
  R: [release, until],
  M: [strongRelease, weakUntil],
} as const;

function connect(left: Ctl, operator: Exclude<InfixOperator, keyof typeof BINARY>, right: Ctl): Ctl {
  const joined = left.kind === "atom" && right.kind === "atom" && infix(atom(left.expr), operator, atom(right.expr));
  if (joined && joined.kind === "atom") return joined;
  if (operator === "and" || operator === "or") return { kind: operator, left, right };
  if (operator === "imply") return connect(negation(left), "or", right);
  const same = connect(connect(left, "and", right), "or", connect(negation(left), "and", negation(right)));
  return operator === "iff" ? same : negation(same);
}

export const CTL: Builder<Piece> = {
  atom: (expr) => ({ kind: "atom", expr }),

  prefix(operator, piece, position) {
    if (operator === "A" || operator === "E") {
      if (piece.kind === "temporal") return operator === "A" ? piece.onAll : piece.onSome;
      const message = `'${operator}' must stand before X, F or G, or before brackets with U, W or R in them`;
      throw new InputError(error("not-ctl", message, position));
    }
    const operand = stateFormula(piece);
    if (operator === "not") return negation(operand);
    const [has, lacks] = UNARY[operator];
    return { kind: "temporal", position, onSome: has(operand), onAll: negation(lacks(negation(operand))) };
  },

  infix(first, operator, second, position) {
    const [left, right] = [stateFormula(first), stateFormula(second)];
    if (operator !== "U" && operator !== "W" && operator !== "R" && operator !== "M")
      return connect(left, operator, right);
    const [has, lacks] = BINARY[operator];
    const onAll = negation(lacks(negation(left), negation(right)));
    return { kind: "temporal", position, onSome: has(left, right), onAll };
  },
};
