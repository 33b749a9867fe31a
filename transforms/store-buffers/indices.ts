/** What can be known of an array index without running the step that uses it. */
import { all, binary, conditional, FALSE, literal, TRUE } from "../../src/model/build.js";
import { InputError } from "../../src/model/diagnostic.js";
import type { Expr, VariableRef } from "../../src/model/expression.js";
import type { Process } from "../../src/model/model.js";
import type { Slots } from "../../src/model/slots.js";
import { children, expressions, rewrite, subexpressions, targets } from "../../src/model/traverse.js";
import { catchFault, evaluate, Fault } from "../../src/semantics/evaluate.js";
import { exceeds, limitError } from "../../src/syntax/limits.js";

const NOT_CONSTANT = new Fault("not constant");

/** The value of an expression that reads no state and does not fail. */
export function constantValue(expr: Expr, slots: Slots): number | undefined {
  if (expr.kind === "literal") return expr.value;
  // A generated variable is unknown to the slots of the source.
  if (subexpressions(expr).some((node) => node.kind === "variable" && !slots.variable(node)?.variable.constant)) return;
  const value = catchFault(() =>
    evaluate(expr, slots, () => {
      throw NOT_CONSTANT;
    }),
  );
  return value instanceof Fault ? undefined : value;
}

/** The element that a reference names in every state; 0 for a scalar. */
export function fixedElement(reference: VariableRef, slots: Slots): number | undefined {
  const element = reference.index ? constantValue(reference.index, slots) : 0;
  const { length } = slots.variable(reference).variable.initial;
  return element !== undefined && element >= 0 && element < length ? element : undefined;
}

/** A reference that cannot fail, and that names the same element wherever the given one does not fail. */
export function harmless(reference: VariableRef, slots: Slots): VariableRef {
  return rewrite(reference, (node) => {
    if (node.kind === "binary" && (node.operator === "/" || node.operator === "%")) {
      return constantValue(node.right, slots) ? node : { ...node, right: conditional(node.right, node.right, TRUE) };
    }
    if (node.kind !== "variable" || !node.index) return node;
    const element = fixedElement(node, slots);
    if (element !== undefined) return { ...node, index: literal(element) };
    const length = literal(slots.variable(node).variable.initial.length);
    const inside = all([binary(node.index, ">=", FALSE), binary(node.index, "<", length)]);
    return { ...node, index: conditional(inside, node.index, FALSE) };
  }) as VariableRef;
}

/** An access through a buffer repeats its index, so the code is exponential in how deep indices are nested. */
export function refuseDeepIndices({ transitions, assertions }: Process): void {
  const visit = (expr: Expr, outer: number): void => {
    const depth = outer + Number(expr.kind === "variable" && expr.index !== undefined);
    if (exceeds("bufferedIndices", depth)) {
      throw new InputError(limitError("bufferedIndices", expr.position, "keep an inner value in a local variable"));
    }
    for (const child of children(expr)) visit(child, depth);
  };
  for (const transition of transitions) {
    for (const expr of expressions(transition)) visit(expr, 0);
    for (const target of targets(transition)) visit(target, 0);
  }
  for (const { condition } of assertions) visit(condition, 0);
}

export function sameVariable(a: VariableRef, b: VariableRef): boolean {
  return a.name === b.name && a.process === b.process;
}

/** Whether the reference's index has a part that passes the test. */
export function indexHas({ index }: VariableRef, test: (node: Expr) => boolean): boolean {
  return index !== undefined && subexpressions(index).some(test);
}
