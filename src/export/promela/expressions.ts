import { TRUE } from "../../model/build.js";
import type { Binary, BinaryOperator, Expr, VariableRef } from "../../model/expression.js";
import { succeeds } from "../../model/failure.js";
import type { Slots } from "../../model/slots.js";
import { Names } from "./names.js";

const INT_MIN = -(2 ** 31);
const SPELLING: Partial<Record<BinaryOperator, string>> = { and: "&&", or: "||" };

/** Writes expressions in Promela, with brackets wherever two operators meet. */
export class Expressions {
  readonly names = new Names();
  /** The variables that have been written as operands so far. */
  readonly read = new Set<string>();

  constructor(readonly slots: Slots) {}

  print(expr: Expr): string {
    switch (expr.kind) {
      case "literal":
        return expr.value === INT_MIN ? `${INT_MIN + 1} - 1` : String(expr.value);
      case "variable":
        this.read.add(this.names.variable(expr));
        return this.target(expr);
      case "state":
        this.read.add(this.names.control(expr.process));
        return `${this.names.control(expr.process)} == ${this.names.state(expr.process, expr.state)}`;
      case "length":
        return `len(${this.names.channel(expr.channel)})`;
      case "unary":
        return (expr.operator === "not" ? "!" : expr.operator) + this.operand(expr.operand);
      case "binary":
        return this.binary(expr);
      case "conditional":
        return `(${this.operand(expr.test)} -> ${this.operand(expr.whenTrue)} : ${this.operand(expr.whenFalse)})`;
    }
  }

  operand(expr: Expr): string {
    const bare = expr.kind === "literal" ? expr.value >= 0 : ["variable", "length", "conditional"].includes(expr.kind);
    return bare ? this.print(expr) : `(${this.print(expr)})`;
  }

  target(reference: VariableRef): string {
    return this.names.variable(reference) + (reference.index ? `[${this.print(reference.index)}]` : "");
  }

  /** The assertions that turn a bad index or a division by zero in these expressions into a violation. */
  checks(...exprs: (Expr | undefined)[]): string[] {
    const conditions = exprs.map((expr) => (expr ? succeeds(expr, this.slots) : TRUE));
    return [...new Set(conditions.filter((safe) => safe !== TRUE).map((safe) => `assert(${this.print(safe)})`))];
  }

  private binary({ operator, left, right }: Binary): string {
    if (operator === "imply") return `!${this.operand(left)} || ${this.operand(right)}`;
    const chained = operator in SPELLING && left.kind === "binary" && left.operator === operator;
    const second = this.operand(right);
    // C leaves other shifts undefined.
    const plain = (operator !== "<<" && operator !== ">>") || (right.kind === "literal" && right.value >>> 0 < 32);
    const first = chained ? this.print(left) : this.operand(left);
    return `${first} ${SPELLING[operator] ?? operator} ${plain ? second : `(${second} & 31)`}`;
  }
}
