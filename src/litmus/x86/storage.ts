/**
 * The registers and cells of a test as variables of a model. A variable holds a small signed number, which stands for
 * the hardware's sign-extended one. In a test with pointers, the numbers from `FIRST_ADDRESS` up are addresses.
 */
import { type Interval, TYPE_RANGE } from "../../model/arithmetic.js";
import { globalRef, literal, localRef } from "../../model/build.js";
import type { VariableRef } from "../../model/expression.js";
import { flatMap, times } from "../../model/lists.js";
import type { Variable } from "../../model/model.js";
import { phraseAt, type Position } from "../../model/source.js";
import { checkNames, lengthOf, mergedDeclarations } from "../declarations.js";
import { variableNames } from "../names.js";
import { termsOf } from "../propositions.js";
import { type Constant, type Declaration, isConstant, type Location, refuse } from "../test.js";
import type { Instruction, Operand, X86Test } from "./instruction.js";
import { accumulatorOf } from "./registers.js";

export const FIRST_ADDRESS = 16_384;
const DEFAULT_BITS = 32;

/** A register or a cell. */
export interface Holder {
  readonly name: string;
  readonly thread?: number;
  readonly variable: string;
  readonly position: Position;
  declaration?: Declaration;
  /** Of a cell's accesses, or of a register's widest use. */
  bits?: number;
  /** Of an array. */
  length?: number;
  /** Of a cell that something points to. */
  address?: number;
}

/** The names that processes, states, registers and other locals have. */
const OWN_NAMES =
  /^(?:P\d+|i\d+(?:_store)?|end|done|[ZSC]F|loaded|swap|bad_.*|E[A-Z]{2}|r(?:[a-d]x|[sd]i|[bsi]p|\d+)|cs)$/;

export class Storage {
  /** The cells that something points to, by name. */
  readonly pointees: readonly Holder[];
  /** Addresses lie in the same cell if they agree but for this many low bits. */
  readonly blockBits: number;
  /** The register that CMPXCHG compares with. */
  readonly accumulator: string;
  /** By thread and name. */
  private readonly holders = new Map<number | undefined, Map<string, Holder>>();
  private readonly freshName = variableNames(OWN_NAMES);

  constructor(test: X86Test) {
    const { architecture, threads, locations, filter, condition } = test;
    const declarations = mergedDeclarations(test);
    checkNames(test, declarations);
    this.accumulator = accumulatorOf(architecture);
    for (const declaration of declarations) this.declare(declaration);
    threads.forEach((code, thread) => code.forEach((instruction) => this.use(thread, instruction)));
    const terms = [...locations, ...termsOf(filter), ...termsOf(condition.proposition)];
    for (const term of terms) if (!isConstant(term)) this.at(term);

    const operands = flatMap(threads, (code) => flatMap(code, (instruction) => instruction.operands));
    const mentions = flatMap([...flatMap(declarations, ({ values }) => values), ...operands, ...terms], pointee);
    this.pointees = [...new Set(mentions.map(({ name, position }) => this.holder(name, undefined, position)))].sort(
      (a, b) => (a.name < b.name ? -1 : 1),
    );
    const largest = this.pointees.reduce((most, { length = 1 }) => Math.max(most, 8 * length), 8);
    this.blockBits = 32 - Math.clz32(largest);
    this.pointees.forEach((cell, i) => {
      cell.address = FIRST_ADDRESS + (i << this.blockBits);
      if (cell.address > TYPE_RANGE.int.max) refuse("limit", "too many cells are pointed to", cell.position);
    });
  }

  /** A cell has no thread. */
  holder(name: string, thread: number | undefined, position: Position): Holder {
    let own = this.holders.get(thread);
    if (!own) this.holders.set(thread, (own = new Map()));
    let holder = own.get(name);
    if (!holder) {
      const variable = thread === undefined || name[0] === "%" ? this.freshName(name) : name;
      own.set(name, (holder = { name, thread, variable, position }));
    }
    return holder;
  }

  at(location: Location): Holder {
    return this.holder(location.name, location.kind === "register" ? location.thread : undefined, location.position);
  }

  reference(location: Location): VariableRef {
    const { variable } = this.at(location);
    if (location.kind === "register") return localRef(`P${location.thread}`, variable);
    return globalRef(variable, location.element === undefined ? undefined : literal(location.element));
  }

  /** A thread's registers, or without one the cells. */
  variables(thread?: number): Variable[] {
    const holders = [...(this.holders.get(thread)?.values() ?? [])];
    return holders.map((holder) => {
      const { variable: name, length, declaration, position } = holder;
      const values = (declaration?.values ?? []).map((value) => this.encode(value, holder.bits));
      const initial = times(length ?? 1, (i) => values[i] ?? 0);
      return { name, type: "int", constant: false, array: length !== undefined, initial, position };
    });
  }

  /** The numbers that stand for values of this width. Narrow values are never negative, so they need no extension. */
  range(bits: number): Interval {
    const max = this.pointees.length > 0 ? FIRST_ADDRESS - 1 : TYPE_RANGE.int.max;
    return { min: bits < 32 ? 0 : TYPE_RANGE.int.min, max: bits === 8 ? 127 : max };
  }

  encode(constant: Constant, bits = DEFAULT_BITS): number {
    const { position } = constant;
    if (constant.kind === "address") {
      if (bits < 32) refuse("mixed-size", `an address does not fit ${bits} bits`, position);
      return this.holder(constant.name, undefined, position).address!;
    }
    const { value } = constant;
    const signed = Number(bits >= 32 && value === BigInt.asUintN(bits, value) ? BigInt.asIntN(bits, value) : value);
    const { min, max } = this.range(bits);
    if (min <= signed && signed <= max) return signed;
    const hint = `here a value must lie between ${min} and ${max}`;
    refuse("too-wide", `the value ${phraseAt(position)} is too wide for DVE`, position, hint);
  }

  /** A value as herd7 prints it. */
  decode({ declaration }: Holder, value: number): string {
    if (value >= FIRST_ADDRESS && this.pointees.length > 0) {
      const { name, address } = this.pointees[(value - FIRST_ADDRESS) >> this.blockBits];
      return value === address ? name : `${name}+${value - address!}`;
    }
    const type = declaration?.type;
    return String(value < 0 && type?.unsigned ? BigInt.asUintN(type.bits, BigInt(value)) : value);
  }

  /** Settles the width of a cell. */
  access(cell: Holder, bits: number, position: Position): void {
    if ((cell.bits ??= bits) === bits) return;
    const message = `mixed-size access: ${cell.name} has ${cell.bits} bits, but is accessed with ${bits}`;
    refuse("mixed-size", message, position);
  }

  private declare(declaration: Declaration): void {
    const holder = this.at(declaration.location);
    holder.declaration = declaration;
    holder.bits = declaration.type?.bits;
    holder.length = lengthOf(declaration);
  }

  private use(thread: number, { operation, operands, bits, position }: Instruction): void {
    const useRegister = (name: string, width: number, at: Position): void => {
      const register = this.holder(name, thread, at);
      const declared = register.declaration?.type?.bits ?? Infinity;
      if (declared < Math.min(width, 32)) this.access(register, width, at);
      register.bits = Math.max(register.bits ?? 0, width);
    };
    if (operation === "cmpxchg") useRegister(this.accumulator, bits, position);
    for (const operand of operands) {
      if (operand.kind === "register") useRegister(operand.name, bits, operand.position);
      if (operand.kind !== "memory") continue;
      for (const part of [operand.base, operand.index]) {
        if (part?.kind === "register") useRegister(part.name, part.bits ?? DEFAULT_BITS, part.position);
        if (part?.kind === "cell") this.access(this.holder(part.name, undefined, operand.position), bits, position);
      }
    }
  }
}

/** The cell whose address the term needs, if any. */
function pointee(term: Operand | Location): { name: string; position: Position }[] {
  if (term.kind === "address") return [term];
  const indexed = term.kind === "memory" && term.base.kind === "cell" && term.index;
  return indexed ? [{ name: term.base.name, position: term.position }] : [];
}
