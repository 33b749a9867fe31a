// Which cell a memory operand names.

import { all, binary, globalRef, literal, localRef, not, TRUE } from "../../model/build.js";
import type { Expr, VariableRef } from "../../model/expression.js";
import { phraseAt } from "../../model/source.js";
import { refuse } from "../test.js";
import type { MemoryOperand, RegisterOperand } from "./instruction.js";
import type { Holder, Storage } from "./storage.js";

/** A cell that the operand names when the guard is true. */
export interface Referent {
  readonly guard: Expr;
  readonly cell: VariableRef;
}

/** The thread that an instruction belongs to. */
export interface Scope {
  readonly storage: Storage;
  readonly thread: number;
  /** The registers that its code may change. */
  readonly changed: ReadonlySet<string>;
}

export function registerOf({ storage, thread }: Scope, { name, position }: RegisterOperand): VariableRef {
  return localRef(`P${thread}`, storage.holder(name, thread, position).variable);
}

/** The guards exclude one another. Unless one is `TRUE`, it may be that none holds. */
export function referents(scope: Scope, operand: MemoryOperand, bits: number): Referent[] {
  const { storage } = scope;
  const { base, index, scale, displacement, position } = operand;
  if (Math.abs(displacement) >= 2 ** 15) refuse("too-wide", "the displacement does not fit 16 bits", position);
  const known = knownBase(scope, operand);
  if (known) storage.access(known, bits, position);
  if (known && !index) return [{ guard: TRUE, cell: fixedElement(known, operand, bits / 8) }];

  const candidates = known ? [known] : storage.pointees.filter((cell) => (cell.bits ??= bits) === bits);
  return candidates.map(({ variable, length, address }) => {
    const start = base.kind === "register" ? registerOf(scope, base) : literal(address!);
    const scaled = index ? [binary(registerOf(scope, index), "*", literal(scale))] : [];
    const offset = [start, ...scaled].reduceRight(
      (sum, term) => binary(term, "+", sum),
      literal(displacement - address!),
    );
    const size = literal(bits / 8);
    const guard = all([
      sameCell(storage, start, literal(address!)),
      binary(offset, ">=", literal(0)),
      binary(offset, "<", literal((length ?? 1) * size.value)),
      not(binary(offset, "%", size)),
    ]);
    return { guard, cell: globalRef(variable, length === undefined ? undefined : binary(offset, "/", size)) };
  });
}

/** Whether a value points into the same cell as an address. */
export function sameCell({ blockBits }: Storage, value: Expr, address: Expr): Expr {
  return binary(binary(value, ">>", literal(blockBits)), "==", binary(address, ">>", literal(blockBits)));
}

/** A cell that is named, or that a register points to all along. */
function knownBase({ storage, thread, changed }: Scope, { base, position }: MemoryOperand): Holder | undefined {
  if (base.kind === "cell") return storage.holder(base.name, undefined, position);
  const initial = storage.holder(base.name, thread, position).declaration?.values[0];
  const fixed = initial?.kind === "address" && !changed.has(base.name);
  return fixed ? storage.holder(initial.name, undefined, position) : undefined;
}

function fixedElement({ name, variable, length }: Holder, operand: MemoryOperand, size: number): VariableRef {
  const { displacement, position } = operand;
  const element = displacement / size;
  if (!Number.isInteger(element))
    refuse("mixed-size", `mixed-size access: ${phraseAt(position)} is unaligned`, position);
  if (element < 0 || element >= (length ?? 1))
    refuse("bad-address", `${phraseAt(position)} is outside ${name}`, position);
  return globalRef(variable, length === undefined ? undefined : literal(element));
}
