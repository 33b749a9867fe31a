/** A queue that takes stores to several locations numbers them from 1, so that an unused cell matches no read. */
import { allOnes } from "../../src/analysis/interval.js";
import { fits, TYPE_RANGE } from "../../src/model/arithmetic.js";
import { all, binary, globalRef, literal } from "../../src/model/build.js";
import { error, InputError } from "../../src/model/diagnostic.js";
import type { Expr, VariableRef } from "../../src/model/expression.js";
import type { Type, Variable } from "../../src/model/model.js";
import type { Entry, Footprint, Owner } from "./buffer.js";

/** A variable, whose locations are numbered from `first`. */
export interface Block extends Footprint {
  readonly first: number;
  /** A constant array of those numbers. Looking a computed index up in it checks the index without reading memory. */
  readonly table?: string;
}

export function typeFor(greatest: number, owner: Owner): Type {
  if (fits(greatest, "int")) return fits(greatest, "byte") ? "byte" : "int";
  const message = `the store queue of ${owner.name} needs more than ${TYPE_RANGE.int.max} locations or entries`;
  throw new InputError(error("queue-too-large", message));
}

export function numberLocations(written: readonly Footprint[], type: Type, owner: Owner): Map<string, Block> {
  const blocks = new Map<string, Block>();
  let first = 1;
  for (const { variable, elements, computed, greatest } of written) {
    const table = computed ? declareTable(variable, first, type, owner) : undefined;
    blocks.set(variable.name, { variable, elements, computed, greatest, first, table });
    first += variable.initial.length;
  }
  return blocks;
}

function declareTable({ name, initial }: Variable, first: number, type: Type, owner: Owner): string {
  const origin = { role: "buffer", process: owner.name, variable: name } as const;
  const numbers = { constant: true, array: true, initial: initial.map((_, element) => first + element) };
  return owner.declare({ name: `at_${name}_${owner.name}`, type, origin, ...numbers });
}

/** The parts of the block that a location number may stand for, each with the condition that it does. */
export function destinations(
  { variable, elements, computed, first }: Block,
  at: Expr,
): { guard: Expr; memory: VariableRef }[] {
  if (computed) {
    const guard = all([binary(at, ">=", literal(first)), binary(at, "<", literal(first + elements.size))]);
    return [{ guard, memory: globalRef(variable.name, binary(at, "-", literal(first))) }];
  }
  return [...elements].map((element) => ({
    guard: binary(at, "==", literal(first + element)),
    memory: globalRef(variable.name, variable.array ? literal(element) : undefined),
  }));
}

/** Variables share the cells. The mask changes no value, but lets range analysis see that a flag needs one bit. */
export function narrowed(value: Expr, { greatest }: Block, blocks: readonly Block[]): Expr {
  return blocks.length > 1 && greatest > 0 && greatest < 128 ? binary(value, "&", literal(allOnes(greatest))) : value;
}

export function entryAt(blocks: readonly Block[], place: number, value: number): Entry {
  const { variable, first } = blocks.findLast(({ first }) => first <= place)!;
  return { variable: variable.name, element: place - first, value };
}
