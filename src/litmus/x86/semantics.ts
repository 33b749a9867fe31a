/**
 * What an instruction does to registers, flags and its cell. No value that the model holds overflows 32 bits, so the
 * overflow flag is always clear. Where the hardware's result is no such value, the step is a run-time error.
 */
import { all, any, assign, binary, conditional, FALSE, literal, not, TRUE } from "../../model/build.js";
import type { Arithmetic, Expr, VariableRef } from "../../model/expression.js";
import type { Assignment } from "../../model/model.js";
import type { FlagTest } from "../paths/flags.js";
import { isConstant, refuse } from "../test.js";
import { registerOf, sameCell, type Scope } from "./addressing.js";
import type { Calculation, Instruction, Operand } from "./instruction.js";
import { FIRST_ADDRESS } from "./storage.js";

export type Flag = "ZF" | "SF" | "CF";

export const FLAGS_TESTED: Readonly<Record<FlagTest["holds"], readonly Flag[]>> = {
  zero: ["ZF"],
  sign: ["SF"],
  carry: ["CF"],
  overflow: [],
  less: ["SF"],
  "zero-or-less": ["ZF", "SF"],
  "zero-or-carry": ["ZF", "CF"],
};

/** Bytes that stay 0. A step fails by overflowing the one that names its fault. */
type Trap = "bad_value" | "bad_size" | "bad_address" | "bad_arithmetic";

export interface Context extends Scope {
  /** The flags that the thread ever tests. */
  readonly flags: ReadonlySet<Flag>;
  /** Declares a local besides the registers. */
  local(name: Flag | Trap | "loaded" | "swap"): VariableRef;
}

/** One way in which an instruction can go. */
export interface Branch {
  readonly guard: Expr;
  readonly effect: readonly Assignment[];
}

/** The instruction's memory operand: where it is, and what was read from it. */
export interface Cell {
  readonly target: VariableRef;
  readonly value: Expr;
}

export function demand(context: Context, trap: Trap, condition: Expr): Assignment[] {
  return condition === TRUE ? [] : [assign(context.local(trap), binary(not(condition), "*", literal(256)))];
}

export function flagsPass(context: Context, when?: FlagTest): Expr {
  if (!when) return TRUE;
  const set = any(FLAGS_TESTED[when.holds].map((flag) => context.local(flag)));
  return when.negated ? not(set) : set;
}

const OPERATORS: Readonly<Record<Calculation, Arithmetic>> = {
  ...{ add: "+", inc: "+", sub: "-", dec: "-", cmp: "-" },
  ...{ and: "&", test: "&", or: "|", xor: "^", shl: "<<" },
};

export class Semantics {
  constructor(
    private readonly context: Context,
    private readonly instruction: Instruction,
    private readonly cell?: Cell,
  ) {}

  branches(): Branch[] {
    const { operation, operands, bits, position } = this.instruction;
    const accumulator = { kind: "register", name: this.context.storage.accumulator, position } as const;
    const exchanges = operation === "cmpxchg";
    const branches = exchanges ? this.compareAndExchange(accumulator) : [{ guard: TRUE, effect: this.effect() }];
    if (bits >= 32) return branches;
    // Part of a register is as good as the whole while the rest is 0.
    const parts = [...operands, ...(exchanges ? [accumulator] : [])].filter(({ kind }) => kind === "register");
    const whole = demand(this.context, "bad_size", all(parts.map((part) => this.inRange(this.read(part)))));
    return branches.map(({ guard, effect }) => ({ guard, effect: [...whole, ...effect] }));
  }

  private effect(): Assignment[] {
    const { operation, operands, when } = this.instruction;
    const [destination, source] = operands;
    const [old, operand] = [this.read(destination), source ? this.read(source) : TRUE];
    switch (operation) {
      case "mov":
        return this.write(destination, operand);
      case "cmov":
        return this.write(destination, conditional(flagsPass(this.context, when), operand, old));
      case "set":
        return this.write(destination, flagsPass(this.context, when));
      case "xchg":
        return this.handingBack(this.write(destination, operand));
      case "xadd":
        return this.handingBack(this.calculate("add", old, operand));
      default:
        return this.calculate(operation as Calculation, old, operand);
    }
  }

  /** The source register gets what the destination held before. */
  private handingBack(effect: readonly Assignment[]): Assignment[] {
    const [destination, source] = this.instruction.operands;
    const swap = this.context.local("swap");
    return [assign(swap, this.read(destination)), ...effect, ...this.write(source, swap), assign(swap, FALSE)];
  }

  private compareAndExchange(accumulator: Operand): Branch[] {
    const [destination, source] = this.instruction.operands;
    const [expected, found] = [this.read(accumulator), this.read(destination)];
    const flags = this.calculate("cmp", expected, found);
    return [
      { guard: binary(expected, "==", found), effect: [...flags, ...this.write(destination, this.read(source))] },
      { guard: binary(expected, "!=", found), effect: [...flags, ...this.write(accumulator, found)] },
    ];
  }

  /** The flags come first, while the operands are unchanged. */
  private calculate(operation: Calculation, left: Expr, right: Expr): Assignment[] {
    const { context, instruction } = this;
    const [destination, source] = instruction.operands;
    if (operation === "shl" && right.kind === "literal" && (right.value < 1 || right.value > 15)) {
      refuse("too-wide", "a shift must be by 1 to 15 bits", source.position);
    }
    const result = binary(left, OPERATORS[operation], right);
    const values = { ZF: not(result), SF: binary(result, "<", FALSE), CF: carry(operation, left, right, result) };
    const flags = [...context.flags].flatMap((flag) =>
      values[flag] ? [assign(context.local(flag), values[flag])] : [],
    );
    const comparable = demand(context, "bad_arithmetic", this.comparable(operation, left, right));
    if (operation === "cmp") return [...comparable, ...flags];
    const checks = [
      ...comparable,
      ...demand(context, "bad_value", instruction.bits < 32 ? this.inRange(result) : TRUE),
      ...demand(context, "bad_arithmetic", this.meaningful(operation, left, right, result)),
    ];
    return [...checks, ...flags, ...(operation === "test" ? [] : this.write(destination, result))];
  }

  /** The sign and the carry are known only of numbers, and of the difference between addresses in one cell. */
  private comparable(operation: Calculation, left: Expr, right: Expr): Expr {
    const { storage, flags } = this.context;
    if (storage.pointees.length === 0 || !(flags.has("SF") || flags.has("CF"))) return TRUE;
    return any([all([left, right].map(isNumber)), operation === "cmp" ? sameCell(storage, left, right) : FALSE]);
  }

  /** A number never turns into an address, and an address only moves within its cell. */
  private meaningful(operation: Calculation, left: Expr, right: Expr, result: Expr): Expr {
    const { storage } = this.context;
    if (storage.pointees.length === 0) return TRUE;
    const moves = (address: Expr, by: Expr): Expr =>
      all([not(isNumber(address)), isNumber(by), sameCell(storage, result, address)]);
    const operator = OPERATORS[operation];
    return any([
      all([left, right, result].map(isNumber)),
      operator === "+" || operator === "-" ? moves(left, right) : FALSE,
      operator === "+" ? moves(right, left) : operator === "<<" ? FALSE : binary(left, "==", right),
    ]);
  }

  private inRange(value: Expr): Expr {
    const { min, max } = this.context.storage.range(this.instruction.bits);
    return all([binary(value, ">=", literal(min)), binary(value, "<=", literal(max))]);
  }

  private read(operand: Operand): Expr {
    if (isConstant(operand)) return literal(this.context.storage.encode(operand, this.instruction.bits));
    return operand.kind === "memory" ? this.cell!.value : registerOf(this.context, operand);
  }

  /** A 32-bit write clears the upper half of a register, which spoils a negative value or an address if that half is seen. */
  private write(operand: Operand, value: Expr): Assignment[] {
    if (operand.kind !== "register") return [assign(this.cell!.target, value)];
    const { context } = this;
    const { bits } = context.storage.holder(operand.name, context.thread, operand.position);
    const extended = bits! > this.instruction.bits ? binary(value, ">=", FALSE) : TRUE;
    const { pointees } = context.storage;
    const whole = bits! > this.instruction.bits && pointees.length > 0 ? isNumber(value) : TRUE;
    return [...demand(context, "bad_value", all([extended, whole])), assign(registerOf(context, operand), value)];
  }
}

function isNumber(value: Expr): Expr {
  return binary(value, "<", literal(FIRST_ADDRESS));
}

/** INC and DEC leave the carry alone. */
function carry(operation: Calculation, left: Expr, right: Expr, result: Expr): Expr | undefined {
  const negative = (value: Expr): Expr => binary(value, "<", FALSE);
  const below = (a: Expr, b: Expr): Expr => binary(binary(a, "<", b), "!=", negative(binary(a, "^", b)));
  if (operation === "inc" || operation === "dec") return undefined;
  if (operation === "add") return below(result, left);
  if (operation === "sub" || operation === "cmp") return below(left, right);
  return operation === "shl" ? negative(left) : FALSE;
}
