// Condition flags, which a path keeps as registers.

import type { Path } from "./path.js";
import type { Term } from "./terms.js";
import { type Flags, flagsOf, type Operator, truth, type Value } from "./values.js";

export const FLAGS = ["zero", "sign", "carry", "overflow"] as const;

/** What a conditional instruction asks of the flags. `less` is by sign, and `carry` without. */
export interface FlagTest {
  readonly holds: keyof Flags | "less" | "zero-or-less" | "zero-or-carry";
  readonly negated: boolean;
}

export function flagsFor(path: Path, operator: Operator, bits: number, a: Term, b: Term): Flags<Term> {
  const [zero, sign, carry, overflow] = FLAGS.map((flag) =>
    path.compute([a, b], (x, y) => flagsOf(operator, bits, x, y)[flag]),
  );
  return { zero, sign, carry, overflow };
}

export function setFlags(path: Path, flags: Partial<Flags<Term>>): void {
  for (const [flag, term] of Object.entries(flags)) if (term) path.registers.set(flag, term);
}

export function negation(path: Path, condition: Term): Term {
  return path.compute([condition], (value) => truth(value === 0n));
}

/** `flag` says what each flag is. */
export function passes(path: Path, { holds, negated }: FlagTest, flag: (name: keyof Flags) => Term): Term {
  const either = (a: Value, b: Value): Value => a | b;
  const less = (): Term => path.compute([flag("sign"), flag("overflow")], (sign, overflow) => sign ^ overflow);
  const set =
    holds === "less"
      ? less()
      : holds === "zero-or-less"
        ? path.compute([flag("zero"), less()], either)
        : holds === "zero-or-carry"
          ? path.compute([flag("zero"), flag("carry")], either)
          : flag(holds);
  return negated ? negation(path, set) : set;
}
