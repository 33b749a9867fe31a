// What an x86 instruction does on a path, with the hardware's values and flags at every width.

import type { Access } from "../paths/access.js";
import { flagsFor, passes, setFlags } from "../paths/flags.js";
import { type Path, type Place, ZERO } from "../paths/path.js";
import { constant, type Term } from "../paths/terms.js";
import { addressOf, type Flags, type Operator, shiftCount, truth, type Value } from "../paths/values.js";
import { isConstant } from "../test.js";
import type { Instruction, MemoryOperand, Operand, Operation, Syntax } from "./instruction.js";
import { accumulatorOf } from "./registers.js";

const ONE = constant(1n);
const number = (value: number | bigint, bits = 64): Term => constant(BigInt.asUintN(bits, BigInt(value)));

const OPERATORS: Readonly<Partial<Record<Operation, Operator>>> = {
  ...{ inc: "add", xadd: "add", dec: "sub", cmp: "sub", test: "and" },
  ...{ bts: "or", btr: "clear", btc: "xor" },
};

export class Execution {
  private readonly bits: number;
  private readonly operator: Operator;
  private place?: Place;
  /** A locked instruction makes only this one. */
  private access?: Access;
  /** What a bit index in a register adds to the address. */
  private further = ZERO;

  constructor(
    private readonly syntax: Syntax,
    private readonly path: Path,
    private readonly instruction: Instruction,
  ) {
    this.bits = instruction.bits;
    this.operator = OPERATORS[instruction.operation] ?? (instruction.operation as Operator);
  }

  run(toNext: boolean): void {
    const { path, bits } = this;
    const { operation, operands, sourceBits, spoils = [] } = this.instruction;
    const [target, source] = operands;
    switch (operation) {
      case "mfence":
      case "sfence":
      case "nop":
        return spoils.forEach((name) =>
          path.registers.set(name, path.unknown("depends on what the stack holds, which is not known")),
        );
      case "jump":
        return path.branch(this.condition(), toNext);
      case "mov":
      case "movnti":
      case "movzx":
        return this.write(target, this.read(source, sourceBits));
      case "movsx":
        return this.write(target, path.extend(this.read(source, sourceBits), sourceBits!, bits));
      case "lea":
        return this.loadAddress(target, source as MemoryOperand);
      case "set":
        return this.write(target, this.condition());
      case "cmov": {
        const [old, value] = [this.read(target), this.read(source)];
        return this.write(target, path.decide(this.condition()) ? value : old);
      }
      case "not":
        return this.write(target, path.calculate("xor", bits, this.read(target), number(-1, bits)));
      case "neg":
        return this.write(target, this.calculate("sub", ZERO, this.read(target)));
      case "xchg":
      case "xadd":
        return this.exchange(target, source);
      case "cmpxchg":
        return this.compareAndExchange(target, source);
      case "shl":
      case "shr":
      case "sar":
        return this.shift(target, source);
      case "bt":
      case "bts":
      case "btr":
      case "btc":
        return this.testBit(target, source);
      default:
        return this.arithmetic(target, source);
    }
  }

  private arithmetic(target: Operand, source?: Operand): void {
    const { path, operator } = this;
    const { operation } = this.instruction;
    const twice = target.kind === "register" && source?.kind === "register" && target.name === source.name;
    const cancels = twice && (operator === "xor" || operator === "sub");
    const carry = path.get("carry");
    const result = cancels
      ? this.calculate(operator, ZERO, ZERO)
      : this.calculate(operator, this.read(target), source ? this.read(source) : ONE);
    if (!source) setFlags(path, { carry });
    if (operation !== "cmp" && operation !== "test") this.write(target, result);
  }

  /** The sum is no wider than the registers in it. */
  private loadAddress(target: Operand, source: MemoryOperand): void {
    const { base } = source;
    const bits = Math.min(this.bits, (base.kind === "register" && base.bits) || 64);
    this.write(target, this.path.slice(this.address(source), 0, bits));
  }

  private exchange(target: Operand, source: Operand): void {
    const [old, given] = [this.read(target), this.read(source)];
    this.write(target, this.instruction.operation === "xadd" ? this.calculate("add", old, given) : given);
    this.write(source, old);
  }

  /** One that fails stores nothing. */
  private compareAndExchange(target: Operand, source: Operand): void {
    const accumulator = { kind: "register", name: accumulatorOf(this.syntax), position: target.position } as const;
    const found = this.read(target);
    this.calculate("sub", this.read(accumulator), found);
    if (this.path.decide(this.path.get("zero"))) this.write(target, this.read(source));
    else this.write(accumulator, found);
  }

  /** A shift by 0 leaves the flags alone, and one by more than 1 leaves the overflow flag undefined. */
  private shift(target: Operand, source: Operand): void {
    const { path, bits, operator } = this;
    const count = path.decide(path.compute([this.read(source, 8)], (value) => shiftCount(value, bits)));
    const old = this.read(target);
    const result = path.calculate(operator, bits, old, constant(count));
    this.write(target, result);
    if (count === 0n) return;
    const bit = (term: Term, index: number): Term => path.slice(term, index, 1);
    const lastOut = path.calculate(operator, bits, old, constant(count - 1n));
    const carry =
      count >= bits && operator !== "sar" ? this.undefinedFlag() : bit(lastOut, operator === "shl" ? bits - 1 : 0);
    const overflow =
      count > 1n ? this.undefinedFlag() : path.calculate("xor", 1, bit(old, bits - 1), bit(result, bits - 1));
    setFlags(path, { ...flagsFor(path, "or", bits, result, ZERO), carry, overflow });
  }

  /** An index in a register may reach beyond the word that the address names. */
  private testBit(target: Operand, source: Operand): void {
    const { path, bits } = this;
    const index = this.read(source, isConstant(source) ? 8 : bits);
    if (!isConstant(source)) {
      const words = path.calculate("sar", 64, path.extend(index, bits, 64), number(Math.log2(bits)));
      this.further = path.calculate("mul", 64, words, number(bits / 8));
    }
    const mask = path.calculate("shl", bits, ONE, path.calculate("and", bits, index, number(bits - 1)));
    const old = this.read(target);
    const carry = path.compute([path.calculate("and", bits, old, mask)], (value: Value) => truth(value !== 0n));
    setFlags(path, { carry, sign: this.undefinedFlag(), overflow: this.undefinedFlag() });
    if (this.instruction.operation !== "bt") this.write(target, path.calculate(this.operator, bits, old, mask));
  }

  private undefinedFlag(): Term {
    return this.path.unknown("leaves a flag undefined that is then tested");
  }

  private calculate(operator: Operator, a: Term, b: Term): Term {
    setFlags(this.path, flagsFor(this.path, operator, this.bits, a, b));
    return this.path.calculate(operator, this.bits, a, b);
  }

  private condition(): Term {
    const { when } = this.instruction;
    return when ? passes(this.path, when, (flag: keyof Flags) => this.path.get(flag)) : ONE;
  }

  private address({ base, index, scale, displacement }: MemoryOperand): Term {
    const { path, further } = this;
    const whole = this.syntax === "X86" ? 32 : 64;
    const start = base.kind === "cell" ? constant(addressOf(path.memory.indexOf(base.name))) : path.get(base.name);
    const scaled =
      index && (scale === 1 ? path.get(index.name) : path.calculate("mul", whole, path.get(index.name), number(scale)));
    return [scaled ?? ZERO, number(displacement), further].reduce(
      (sum, term) => path.calculate("add", whole, sum, term),
      start,
    );
  }

  private step(operand: MemoryOperand, bits: number): Access {
    const { locked } = this.instruction;
    this.place ??= this.path.locate(this.address(operand), bits);
    return (this.access = (locked && this.access) || this.path.access(this.place, { atomic: locked }));
  }

  private read(operand: Operand, bits = this.bits): Term {
    if (isConstant(operand)) return constant(this.path.memory.valueOf(operand, bits));
    return operand.kind === "memory" ? this.path.read(this.step(operand, bits)) : this.path.get(operand.name, bits);
  }

  /** A write of 32 bits clears the rest of a register, and a narrower one keeps it. */
  private write(operand: Operand, value: Term): void {
    const { path, bits } = this;
    if (operand.kind !== "register") return path.write(this.step(operand as MemoryOperand, bits), value);
    if (bits >= 32) return path.set(operand.name, value, bits);
    const rest = path.calculate("clear", 64, path.get(operand.name), number(-1, bits));
    const wide = rest.rows.some((upper) => upper >= 2n ** 32n);
    path.set(operand.name, path.calculate("or", 64, rest, value), path.widths.get(operand.name) ?? (wide ? 64 : 32));
  }
}
