/** Takes a step apart into operations of at most one shared access, in the order in which DVE evaluates them. */
import { all, any, assign, binary, conditional, FALSE, literal, not, TRUE } from "../../src/model/build.js";
import type { Expr, VariableRef } from "../../src/model/expression.js";
import type { Assignment, Model, Process, Sync, Transition, Type } from "../../src/model/model.js";
import { isShared } from "../../src/model/placement.js";
import { bufferAllows } from "../../src/model/readiness.js";
import { type Slots, slotsOf } from "../../src/model/slots.js";
import { conjuncts, mapChildren, rewrite, subexpressions } from "../../src/model/traverse.js";
import { isConnective } from "../../src/syntax/operators.js";
import { printExpression } from "../../src/syntax/print.js";
import { loadsIn } from "./joined.js";

export interface Operation {
  readonly test?: Expr;
  readonly sync?: Sync;
  readonly assignment?: Assignment;
  /** A short-circuit skips the assignment unless this is true. */
  readonly when?: Expr;
  readonly shared: boolean;
  /** The registers that are of no more use after it. */
  readonly frees: readonly VariableRef[];
  /** While the step is not yet decided: true if the operations up to this one would now go otherwise. */
  readonly stale?: Expr;
  /** Of a test on values that were loaded earlier: a condition of the source, as it is with those values. */
  readonly asRead?: (condition: Expr) => Expr;
}

/** Gives locals that hold a value between parts. The same arguments give the same local. */
export type Registers = (purpose: "guard" | "effect" | "message", number: number, type: Type) => VariableRef;

export function operationsOf(
  model: Model,
  process: Process,
  transition: Transition,
  registers: Registers,
): Operation[] {
  return new Sequencer(model, process, registers).step(transition);
}

class Sequencer {
  private readonly operations: Operation[] = [];
  private readonly slots: Slots;
  /** Absent once the step is decided. */
  private stale?: Expr = FALSE;
  /** The registers of the expression at hand, and how many of its loads have yet to go to one. */
  private held: VariableRef[] = [];
  private toHoist = 0;
  /** What those registers say of the loads, by their text. */
  private loaded = new Map<string, Expr>();

  constructor(
    private readonly model: Model,
    private readonly process: Process,
    private readonly registers: Registers,
  ) {
    this.slots = slotsOf(model);
  }

  step({ from, to, guard, sync, effect }: Transition): Operation[] {
    const sent = sync?.kind === "send" ? sync.values : [];
    const tests = conjuncts(guard);
    // A step that its channel holds back reads nothing, and so cannot fail.
    if (sync && loadsIn([...tests, ...sent], this.slots).length > 1) tests.unshift(bufferAllows(this.model, sync));
    for (const test of tests) this.test(test);
    if (sync?.kind === "send") this.consume(sync.values, false, (values) => ({ sync: { ...sync, values } }));
    this.stale = undefined;
    if (sync?.kind === "receive") this.receive(sync, from);
    for (const one of effect) this.assign({ ...one, target: this.at(to, one.target), value: this.at(to, one.value) });
    return this.operations;
  }

  private test(original: Expr): void {
    const stale = any([this.stale!, not(original)]);
    this.consume([original], false, ([test]) => ({ test, stale, asRead: substituting(this.loaded) }));
    this.stale = stale;
  }

  /** The message waits in registers. The indices of its targets are read first, since a field may change them. */
  private receive(sync: Extract<Sync, { kind: "receive" }>, state: string): void {
    if (loadsIn(sync.targets, this.slots).length === 0)
      return void this.operations.push({ sync, shared: false, frees: [] });
    const fields = sync.targets.map((target, i) => this.registers("message", 2 * i, this.typeOf(target)));
    this.operations.push({ sync: { ...sync, targets: fields }, shared: false, frees: [] });
    const indices = sync.targets.map(({ index }, i) => {
      if (!index || index.kind === "literal") return undefined;
      const register = this.registers("message", 2 * i + 1, "int");
      this.assign(assign(register, this.at(state, index)));
      return register;
    });
    sync.targets.forEach((target, i) => {
      const located = { ...target, index: indices[i] ?? target.index };
      this.assign(assign(located, fields[i]), [fields[i], indices[i] ?? []].flat());
    });
  }

  private assign(assignment: Assignment, frees: readonly VariableRef[] = []): void {
    const { target, value } = assignment;
    this.consume(target.index ? [target.index, value] : [value], isShared(target, this.slots), (parts) => ({
      assignment: { ...assignment, target: mapChildren(target, () => parts[0]) as VariableRef, value: parts.at(-1)! },
      frees: [...this.held, ...frees],
    }));
  }

  /** Adds an operation on these expressions. Their last load stays in it, unless it `stores`. */
  private consume(exprs: readonly Expr[], stores: boolean, make: (exprs: Expr[]) => Partial<Operation>): void {
    const { length } = loadsIn(exprs, this.slots);
    this.held = [];
    this.loaded = new Map();
    this.toHoist = stores ? length : length - 1;
    const made = make(exprs.map((expr) => this.hoist(expr, TRUE)));
    this.operations.push({ shared: stores || length > 0, frees: this.held, ...made });
  }

  /** `when` is the condition under which the expression is evaluated. */
  private hoist(expr: Expr, when: Expr): Expr {
    if (this.toHoist <= 0) return expr;
    if (expr.kind === "binary" && isConnective(expr.operator)) {
      let left = this.hoist(expr.left, when);
      const decidesLoad = this.toHoist > 0 && loadsIn([expr.right], this.slots).length > 0;
      if (decidesLoad && this.isVolatile(left)) left = this.load(not(not(left)), "byte", when);
      return { ...expr, left, right: this.hoist(expr.right, all([when, expr.operator === "or" ? not(left) : left])) };
    }
    const node = mapChildren(expr, (child) => this.hoist(child, when));
    if (node.kind !== "variable" || !isShared(node, this.slots) || this.toHoist <= 0) return node;
    this.toHoist--;
    const register = this.load(node, this.typeOf(node), when);
    this.loaded.set(printExpression(expr), when === TRUE ? register : conditional(when, register, expr));
    return register;
  }

  private load(value: Expr, type: Type, when: Expr): VariableRef {
    const register = this.registers(this.stale ? "guard" : "effect", this.held.length, type);
    this.held.push(register);
    this.stale &&= any([this.stale, all([when, binary(register, "!=", value)])]);
    const [assignment, shared] = [assign(register, value), isShared(value, this.slots)];
    this.operations.push({ assignment, when: when === TRUE ? undefined : when, shared, frees: [], stale: this.stale });
    return register;
  }

  /** Whether another process can change it between two parts, though it is no shared access. */
  private isVolatile(expr: Expr): boolean {
    return subexpressions(expr).some((node) => {
      if (node.kind !== "variable" && node.kind !== "state") return node.kind === "length";
      return (
        node.process !== this.process.name && (node.kind === "state" || !this.slots.variable(node).variable.constant)
      );
    });
  }

  /** The process moves only with the last part, but an effect sees it in its target state. */
  private at<Node extends Expr>(state: string, expr: Node): Node {
    return rewrite(expr, (node) =>
      node.kind === "state" && node.process === this.process.name ? literal(Number(node.state === state)) : node,
    ) as Node;
  }

  private typeOf(reference: VariableRef): Type {
    return this.slots.variable(reference).variable.type;
  }
}

function substituting(values: ReadonlyMap<string, Expr>): Operation["asRead"] {
  const replace = (expr: Expr): Expr =>
    (expr.kind === "variable" && values.get(printExpression(expr))) || mapChildren(expr, replace);
  return values.size > 0 ? replace : undefined;
}
