import type { Expr } from "../model/expression.js";
import type { Ctl } from "./ctl.js";

/**
 * Whether one run proves the formula of its first state. It has `length` states, and after the last comes the one at
 * `loop`, if any. What a formula says of all paths, one run cannot prove.
 */
export function provenByRun(
  formula: Ctl,
  length: number,
  loop: number | undefined,
  holds: (atom: Expr, at: number) => boolean,
): boolean {
  const known = new Map<Ctl, boolean[]>();
  const each = (test: (at: number) => boolean): boolean[] => Array.from({ length }, (_, at) => test(at));
  const later = (truth: readonly boolean[], at: number): boolean =>
    at + 1 < length ? truth[at + 1] : loop !== undefined && truth[loop];

  /** Two sweeps backwards carry a value once around the loop. */
  const fixpoint = (start: boolean, step: (at: number, next: boolean) => boolean): boolean[] => {
    const truth = each(() => start);
    for (let at = 2 * length - 1; at >= 0; at--) truth[at % length] = step(at % length, later(truth, at % length));
    return truth;
  };

  const label = (part: Ctl): boolean[] => known.get(part) ?? known.set(part, compute(part)).get(part)!;
  const compute = (part: Ctl): boolean[] => {
    switch (part.kind) {
      case "atom":
        return each((at) => holds(part.expr, at));
      case "not":
        return each(() => false);
      case "EX":
        return each((at) => later(label(part.operand), at));
      case "EG":
        return fixpoint(true, (at, next) => label(part.operand)[at] && next);
      case "EU":
        return fixpoint(false, (at, next) => label(part.right)[at] || (label(part.left)[at] && next));
      case "and":
        return each((at) => label(part.left)[at] && label(part.right)[at]);
      case "or":
        return each((at) => label(part.left)[at] || label(part.right)[at]);
    }
  };
  return label(formula)[0];
}
