import { rangesOf } from "../../analysis/ranges.js";
import { TYPE_RANGE } from "../../model/arithmetic.js";
import type { Binary, BinaryOperator, Expr, VariableRef } from "../../model/expression.js";
import type { Model, Transition, Type, Variable } from "../../model/model.js";
import { conflictingGlobal } from "../../model/rendezvous.js";
import { type Slots, slotsOf } from "../../model/slots.js";
import { receivedBy } from "../../model/transfer.js";
import type { Move } from "../../semantics/interpreter.js";

/** Functions of the prelude, since C leaves some results undefined, and warns of comparisons that models do make. */
const OPERATIONS: Readonly<Partial<Record<BinaryOperator, string>>> = {
  ...{ "+": "add", "-": "sub", "*": "mul", "<<": "shl", ">>": "shr", "&": "band", "|": "bor", "^": "bxor" },
  ...{ "==": "eq", "!=": "ne", "<": "lt", "<=": "le", ">": "gt", ">=": "ge" },
};

/** A place in the state `s`, as the text of its index and the slots that this may be. */
interface Place {
  readonly index: string;
  readonly slots: readonly number[];
}

/**
 * The body of one C function over the state `s`, in the interpreter's order, with the slots that it touches. A run-time
 * error sets `f`, and the code goes on harmlessly. A slot holds the low 16 bits of its value.
 */
export class Body {
  readonly lines: string[] = [];
  /** Slots whose value from before may matter. */
  readonly reads = new Set<number>();
  readonly mayWrite = new Set<number>();
  readonly mustWrite = new Set<number>();
  private readonly slots: Slots;

  /** `tables` collects the constant arrays that are in use, and numbers them. */
  constructor(
    private readonly model: Model,
    private readonly tables: Map<Variable, number>,
  ) {
    this.slots = slotsOf(model);
  }

  value(expr: Expr): string {
    switch (expr.kind) {
      case "literal":
        return expr.value === -(2 ** 31) ? "(-2147483647 - 1)" : String(expr.value);
      case "variable":
        return this.variable(expr);
      case "state": {
        const { slot, stateIndex } = this.slots.process(expr.process);
        return `eq(${this.load(fixed(slot))}, ${stateIndex.get(expr.state)})`;
      }
      case "length":
        return this.load(fixed(this.slots.channel(expr.channel).slot));
      case "unary":
        return `${{ not: "eq(0", "-": "sub(0", "~": "sub(-1" }[expr.operator]}, ${this.value(expr.operand)})`;
      case "binary":
        return this.binary(expr);
      case "conditional":
        return `pick(${this.value(expr.test)}, ${this.value(expr.whenTrue)}, ${this.value(expr.whenFalse)})`;
    }
  }

  /** A step of one move, or of a sender's and a receiver's. */
  step([move, receiver]: readonly Move[]): void {
    const { sync } = move.transition;
    if (receiver) {
      if (conflictingGlobal(move.transition, receiver.transition)) this.lines.push("f = 1;");
      this.receive(receiver.transition, (field) => this.sent(move.transition, field));
      this.advance(receiver);
    } else if (sync?.kind === "send") this.enqueue(move.transition, sync.channel);
    else if (sync) this.dequeue(move.transition, sync.channel);
    this.advance(move);
  }

  advance({ process, transition: { from, to, effect } }: Move): void {
    const { slot, stateIndex } = this.slots.process(process.name);
    if (from !== to) this.write(fixed(slot), String(stateIndex.get(to)));
    for (const { target, value } of effect) this.store(target, this.place(target), this.value(value));
  }

  private enqueue(transition: Transition, name: string): void {
    const { channel, slot } = this.slots.channel(name);
    const fields = channel.types!.length;
    const length = this.load(fixed(slot));
    channel.types!.forEach((_, field) => {
      const cells = Array.from({ length: channel.capacity }, (_, message) => slot + 1 + message * fields + field);
      const place = { index: `${cells[0]} + ${fields} * ${length}`, slots: cells };
      this.write(place, `${this.sent(transition, field)} & 65535`);
    });
    this.write(fixed(slot), `${length} + 1`);
  }

  private dequeue(transition: Transition, name: string): void {
    const { channel, slot } = this.slots.channel(name);
    const types = channel.types!;
    const last = slot + channel.capacity * types.length;
    this.receive(transition, (field) => this.load(fixed(slot + 1 + field), types[field]));
    for (let cell = slot + 1; cell <= last; cell++) {
      this.write(fixed(cell), cell + types.length <= last ? this.load(fixed(cell + types.length)) : "0");
    }
    this.write(fixed(slot), `${this.load(fixed(slot))} - 1`);
  }

  private sent({ sync }: Transition, field: number): string {
    if (sync?.kind !== "send") throw new Error("Only a send has values.");
    const type = this.slots.channel(sync.channel).channel.types?.[field];
    const value = this.value(sync.values[field]);
    return type ? `to_${type}(${value})` : value;
  }

  /** All indices are read before the first value is stored. */
  private receive(transition: Transition, valueOf: (field: number) => string): void {
    const targets = receivedBy(transition);
    const places = targets.map((target, field) => {
      const { index, slots } = this.place(target);
      this.lines.push(`int target${field} = ${index};`);
      return { index: `target${field}`, slots };
    });
    targets.forEach((target, field) => this.store(target, places[field], valueOf(field)));
  }

  private store(target: VariableRef, place: Place, value: string): void {
    const { type } = this.slots.variable(target).variable;
    const { min, max } = TYPE_RANGE[type];
    const kept = this.model.overflow === "wrap" ? `to_${type}(${value})` : `within(${value}, ${min}, ${max}, &f)`;
    this.write(place, type === "int" ? `${kept} & 65535` : kept);
  }

  private write({ index, slots }: Place, value: string): void {
    this.lines.push(`s[${index}] = ${value};`);
    for (const slot of slots) this.mayWrite.add(slot);
    if (slots.length === 1) this.mustWrite.add(slots[0]);
  }

  private load({ index, slots }: Place, type?: Type): string {
    for (const slot of slots) if (!this.mustWrite.has(slot)) this.reads.add(slot);
    return type === "int" ? `to_int(s[${index}])` : `s[${index}]`;
  }

  private variable(reference: VariableRef): string {
    const { variable } = this.slots.variable(reference);
    if (!variable.constant) return this.load(this.place(reference), variable.type);
    if (!reference.index) return String(variable.initial[0]);
    if (!this.tables.has(variable)) this.tables.set(variable, this.tables.size);
    return `table${this.tables.get(variable)}[${this.element(reference.index, variable)}]`;
  }

  private place(reference: VariableRef): Place {
    const { variable, slot } = this.slots.variable(reference);
    const { index } = reference;
    if (!index) return fixed(slot);
    if (index.kind === "literal" && index.value in variable.initial) return fixed(slot + index.value);
    const { min, max } = rangesOf(this.model).evaluate(index).value;
    const slots = variable.initial.flatMap((_, element) => (min <= element && element <= max ? [slot + element] : []));
    return { index: `${slot} + ${this.element(index, variable)}`, slots };
  }

  private element(index: Expr, { initial }: Variable): string {
    return `within(${this.value(index)}, 0, ${initial.length - 1}, &f)`;
  }

  private binary({ operator, left, right }: Binary): string {
    const [a, b] = [this.value(left), this.value(right)];
    if (operator in OPERATIONS) return `${OPERATIONS[operator]}(${a}, ${b})`;
    if (operator === "/" || operator === "%") return `${operator === "/" ? "quot" : "rem"}(${a}, ${b}, &f)`;
    return operator === "imply" ? `(!${a} || ${b})` : `(${a} ${operator === "and" ? "&&" : "||"} ${b})`;
  }
}

function fixed(slot: number): Place {
  return { index: String(slot), slots: [slot] };
}
