import { ANY, calculate, hull, includes, NEGATED, point, ZERO } from "../../analysis/interval.js";
import { type Interval, TYPE_RANGE, wrap } from "../../model/arithmetic.js";
import { binary, literal } from "../../model/build.js";
import type { Arithmetic, Expr, VariableRef } from "../../model/expression.js";
import type { Model, Type, Variable } from "../../model/model.js";
import { allProcesses } from "../../model/traverse.js";
import { isConnective } from "../operators.js";
import { variableKey } from "./map-model.js";

export const BIT: Interval = { min: 0, max: 1 };

/** What the declarations alone say about the values of expressions. */
export class Values {
  private readonly declared = new Map<string, { variable: Variable; range: Interval }>();
  private readonly known = new Map<Expr, Interval>();

  constructor(model: Model) {
    for (const { name: process, variables } of [{ ...model, name: undefined }, ...allProcesses(model)]) {
      for (const variable of variables) {
        const range = variable.constant ? variable.initial.map(point).reduce(hull) : TYPE_RANGE[variable.type];
        this.declared.set(variableKey({ process, name: variable.name }), { variable, range });
      }
    }
  }

  /** A user's pass may have left the name undeclared. That is reported when the printed model is read back. */
  variable(reference: VariableRef): Variable | undefined {
    return this.declared.get(variableKey(reference))?.variable;
  }

  typeOf(reference: VariableRef): Type {
    return this.variable(reference)?.type ?? "int";
  }

  range(expr: Expr): Interval {
    if (!this.known.has(expr)) this.known.set(expr, this.compute(expr));
    return this.known.get(expr)!;
  }

  within(expr: Expr, range: Interval): boolean {
    return includes(range, this.range(expr));
  }

  mayBeZero(expr: Expr): boolean {
    return includes(this.range(expr), ZERO);
  }

  /** Keeps the low bits, as a cast in C does. */
  cast(expr: Expr, type: Type): Expr {
    const { min, max } = TYPE_RANGE[type];
    if (this.within(expr, { min, max })) return expr;
    if (expr.kind === "literal") return literal(wrap(expr.value, type));
    if (min === 0) return binary(expr, "&", literal(max));
    return binary(binary(binary(expr, "+", literal(-min)), "&", literal(max - min)), "-", literal(-min));
  }

  private compute(expr: Expr): Interval {
    switch (expr.kind) {
      case "literal":
        return point(expr.value);
      case "variable":
        return this.declared.get(variableKey(expr))?.range ?? ANY;
      case "state":
        return BIT;
      case "unary":
        if (expr.operator === "not") return BIT;
        return calculate("-", point(expr.operator === "-" ? 0 : -1), this.range(expr.operand));
      case "binary":
        if (isConnective(expr.operator) || expr.operator in NEGATED) return BIT;
        return calculate(expr.operator as Arithmetic, this.range(expr.left), this.range(expr.right));
      default:
        return ANY;
    }
  }
}
