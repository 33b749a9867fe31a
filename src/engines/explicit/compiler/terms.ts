import { BINARY, UNARY } from "../../../model/arithmetic.js";
import type { Arithmetic, Binary, Comparison, Expr, VariableRef } from "../../../model/expression.js";
import type { Slots } from "../../../model/slots.js";

type Shape =
  | { readonly kind: "constant"; readonly value: number }
  | { readonly kind: "slot"; readonly slot: number }
  /** An array element, by its one operand. A constant array has `values` in place of a slot. */
  | { readonly kind: "element"; readonly slot: number; readonly length: number; readonly values?: readonly number[] }
  | { readonly kind: "and" | "or" | "conditional" }
  | { readonly kind: "operator"; readonly operator: Arithmetic | Comparison };

/** An expression over slots, with its constants folded. Equal terms are the same object. */
export type Term = Shape & {
  readonly id: number;
  readonly operands: readonly Term[];
  readonly size: number;
  readonly canFail: boolean;
  /** Its value is 0 or 1. */
  readonly boolean: boolean;
};

const COMPARISONS = new Set(["==", "!=", "<", "<=", ">", ">="]);

export class Terms {
  private readonly byKey = new Map<string, Term>();
  private readonly byExpr = new Map<Expr, Term>();
  private readonly constants = new Map<number, Term>();

  constructor(private readonly slots: Slots) {}

  of(expr: Expr): Term {
    if (expr.kind === "literal") return this.constant(expr.value);
    let term = this.byExpr.get(expr);
    if (!term) this.byExpr.set(expr, (term = this.translate(expr)));
    return term;
  }

  private translate(expr: Exclude<Expr, { kind: "literal" }>): Term {
    switch (expr.kind) {
      case "variable":
        return this.variable(expr);
      case "length":
        return this.slot(this.slots.channel(expr.channel).slot);
      case "state": {
        const { slot, stateIndex } = this.slots.process(expr.process);
        return this.operator("==", this.slot(slot), this.constant(stateIndex.get(expr.state)!));
      }
      case "unary": {
        const operand = this.of(expr.operand);
        if (operand.kind === "constant") return this.constant(UNARY[expr.operator](operand.value));
        if (expr.operator === "-") return this.operator("-", this.constant(0), operand);
        return expr.operator === "~" ? this.operator("^", operand, this.constant(-1)) : this.not(operand);
      }
      case "binary":
        return this.binary(expr);
      case "conditional":
        return this.intern(
          "?",
          { kind: "conditional" },
          [expr.test, expr.whenTrue, expr.whenFalse].map((e) => this.of(e)),
        );
    }
  }

  private variable(reference: VariableRef): Term {
    const { variable, slot } = this.slots.variable(reference);
    const { length } = variable.initial;
    const index = reference.index ? this.of(reference.index) : this.constant(0);
    if (index.kind === "constant" && index.value >= 0 && index.value < length) {
      return variable.constant ? this.constant(variable.initial[index.value]) : this.slot(slot + index.value);
    }
    const values = variable.constant ? variable.initial : undefined;
    const key = `${reference.process ?? ""} ${reference.name}[]`;
    return this.intern(key, { kind: "element", slot, length, values }, [index], true);
  }

  private binary({ operator, left, right }: Binary): Term {
    if (operator === "imply") return this.connective("or", this.not(this.of(left)), right);
    if (operator === "and" || operator === "or") return this.connective(operator, this.of(left), right);
    return this.operator(operator, this.of(left), this.of(right));
  }

  private connective(kind: "and" | "or", left: Term, rightExpr: Expr): Term {
    const decisive = this.constant(Number(kind === "or"));
    const a = this.truth(left);
    if (a === decisive) return a;
    const b = this.truth(this.of(rightExpr));
    if (a.kind === "constant" || (b === decisive && !a.canFail)) return b;
    return b.kind === "constant" && b !== decisive ? a : this.intern(kind, { kind }, [a, b]);
  }

  private operator(operator: Arithmetic | Comparison, left: Term, right: Term): Term {
    const canFail = (operator === "/" || operator === "%") && (right.kind !== "constant" || right.value === 0);
    if (left.kind === "constant" && right.kind === "constant" && !canFail) {
      return this.constant(BINARY[operator](left.value, right.value));
    }
    return this.intern(operator, { kind: "operator", operator }, [left, right], canFail);
  }

  private not(term: Term): Term {
    return this.operator("==", term, this.constant(0));
  }

  private truth(term: Term): Term {
    return term.boolean ? term : this.operator("!=", term, this.constant(0));
  }

  private constant(value: number): Term {
    let term = this.constants.get(value);
    if (!term) this.constants.set(value, (term = this.intern(`#${value}`, { kind: "constant", value }, [])));
    return term;
  }

  private slot(slot: number): Term {
    return this.intern(`@${slot}`, { kind: "slot", slot }, []);
  }

  private intern(head: string, shape: Shape, operands: readonly Term[], canFail = false): Term {
    let [key, size] = [head, 1];
    for (const operand of operands) {
      key += ` ${operand.id}`;
      size += operand.size;
      canFail ||= operand.canFail;
    }
    let term = this.byKey.get(key);
    if (!term) {
      term = Object.assign(shape, { id: this.byKey.size, operands, size, canFail, boolean: isBoolean(shape) });
      this.byKey.set(key, term);
    }
    return term;
  }
}

function isBoolean(shape: Shape): boolean {
  if (shape.kind === "constant") return shape.value === 0 || shape.value === 1;
  return shape.kind === "operator" ? COMPARISONS.has(shape.operator) : shape.kind === "and" || shape.kind === "or";
}

export function conjunctsOf(term: Term, into: Term[] = []): Term[] {
  if (term.kind === "and") term.operands.forEach((operand) => conjunctsOf(operand, into));
  else into.push(term);
  return into;
}
