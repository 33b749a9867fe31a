/** Rewrites one transition so that its reads and writes go through its process's buffer. */
import { all, any, assign, binary, FALSE, literal, not, TRUE } from "../../src/model/build.js";
import type { Expr, VariableRef } from "../../src/model/expression.js";
import { flatMap } from "../../src/model/lists.js";
import type { Assertion, Assignment, Sync, Transition } from "../../src/model/model.js";
import type { Slots } from "../../src/model/slots.js";
import { isGlobal, mapChildren, rewrite } from "../../src/model/traverse.js";
import type { Aim, Owner, StoreBuffer } from "./buffer.js";
import type { Choose } from "./cases.js";
import { firstHit } from "./chains.js";
import { fixedElement, harmless, indexHas, sameVariable } from "./indices.js";
import type { BufferOptions, Plan, Write } from "./plan.js";

/** A process and its buffer. */
export interface Writer extends Owner {
  readonly buffer: StoreBuffer;
  /** True when it has no pending store. */
  readonly drained: Expr;
  /** Its own newest pending value of a global, or else memory. The index must read through the buffer already. */
  view(reference: VariableRef): Expr;
}

/** All reads of a fixed location share one expression, which matters where guards have thousands of them. */
export function viewer(buffer: StoreBuffer, slots: Slots): Writer["view"] {
  const shared = new Map<string, Expr>();
  return (reference) => {
    const element = fixedElement(reference, slots);
    const key = `${reference.name} ${element}`;
    const view = shared.get(key) ?? firstHit(buffer.hits(reference), reference);
    if (element !== undefined) shared.set(key, view);
    return view;
  };
}

/** The expression as the process sees it. */
export function viewed(expr: Expr, { view }: Writer): Expr {
  return rewrite(expr, (node) => (isGlobal(node) ? view(node) : node));
}

/** The claim that the transition, when enabled, meets no full queue. It errs on the side of being broken. */
export function boundOf(plan: Plan, writer: Writer): Assertion[] {
  const { from, guard = TRUE, position } = plan.transition;
  const aims = aimsOf(plan, writer);
  if (aims.length === 0) return [];
  const met = all([writer.buffer.overflows(aims), ordered(plan, writer), viewed(guard, writer)]);
  return [{ state: from, condition: not(met), position }];
}

function ordered(plan: Plan, { drained, buffer }: Writer): Expr {
  return plan.drains ? drained : buffer.inOrder(plan);
}

function aimsOf(plan: Plan, writer: Writer): Aim[] {
  const received = receivedCount(plan.transition);
  return flatMap(plan.writes, ({ target, route }, i): Aim[] => {
    if (route !== "buffered") return [];
    const known = i < received || isSettled(target, plan, i, writer);
    return [{ variable: target.name, target: known ? foreseen(target, writer) : undefined }];
  });
}

/** The location that a reference names before the step, in a form that a guard can test without failing. */
function foreseen(reference: VariableRef, writer: Writer): VariableRef {
  if (!reference.index) return reference;
  return mapChildren(harmless(reference, writer.slots), (index) => viewed(index, writer)) as VariableRef;
}

/** Whether an index is sure to be, after the first `done` writes of the step, what it was before the step. */
function isSettled(reference: VariableRef, { transition, writes }: Plan, done: number, owner: Owner): boolean {
  return !indexHas(reference, (node) => {
    if (node.kind !== "variable") return node.kind === "state" || node.kind === "length";
    if (owner.slots.variable(node).variable.constant) return false;
    // The receiver of a rendezvous goes first, and may change anything but the sender's locals.
    if (transition.sync?.kind === "send" && node.process !== owner.name) return true;
    return writes.some(({ target }, i) => i < done && sameVariable(target, node));
  });
}

function receivedCount({ sync }: Transition): number {
  return sync?.kind === "receive" ? sync.targets.length : 0;
}

/** Translates the parts of a step in the order in which they run. */
export class StepTranslation {
  /** How many of the step's writes have happened. */
  private done = 0;
  private readonly effect: Assignment[] = [];
  /** Conditions that are true unless they fail. */
  private readonly checks: Expr[] = [];

  constructor(
    private readonly plan: Plan,
    private readonly writer: Writer,
    private readonly choose: Choose,
    private readonly options: BufferOptions,
  ) {}

  transition(): Transition {
    const { plan, writer } = this;
    const { transition } = plan;
    const room = plan.drains || this.options.roomy ? TRUE : this.room();
    const enabled = this.read(transition.guard ?? TRUE);
    if (plan.storeFence) this.effect.push(...writer.buffer.storeFence());
    const sync = transition.sync && this.sync(transition.sync);
    for (const { target, value } of transition.effect) this.write(this.locate(target), this.read(value));
    // Waiting comes first, so that a step which is held back cannot fail either.
    const guard = all([ordered(plan, writer), room, enabled, ...this.checks]);
    const translated = { ...transition, guard: guard === TRUE ? undefined : guard, effect: this.effect };
    return sync ? { ...translated, sync } : translated;
  }

  /** With empty queues there is always room, so that waiting for it adds no deadlock. */
  private room(): Expr {
    const { plan, writer } = this;
    const { buffer, drained } = writer;
    const { lossless } = this.options;
    const aims = aimsOf(plan, writer);
    const room = aims.length > 0 ? buffer.hasRoom(plan, aims) : TRUE;
    if (!lossless) return room;
    const discards = flatMap(plan.writes, ({ route, target }, i) => {
      if (route !== "atomic" || !lossless.has(target.name)) return [];
      // An index that the step itself changes may come to name any element.
      if (i >= receivedCount(plan.transition) && !isSettled(target, plan, i, writer)) return [TRUE];
      return buffer.hits(foreseen(target, writer)).map(({ test }) => test);
    });
    const loses = any([buffer.overflows(aims.filter(({ variable }) => lossless.has(variable))), ...discards]);
    return loses === FALSE ? room : all([room, any([not(loses), drained])]);
  }

  private read(expr: Expr): Expr {
    if (!isGlobal(expr)) return mapChildren(expr, (child) => this.read(child));
    const { plan, writer } = this;
    const memory = this.locate(expr);
    const earlier = plan.writes.filter(({ target }, i) => i < this.done && sameVariable(target, expr));
    if (plan.drains && !earlier.some(({ route }) => route === "buffered")) return memory;
    const split = this.options.encoding === "split" && earlier.length === 0 && this.canSplit(expr);
    const hits = split ? writer.buffer.hits(memory) : [];
    if (hits.length === 0) return writer.view(memory);
    const tests = writer.buffer.hits(foreseen(expr, writer)).map(({ test }) => test);
    const sources = [...tests, TRUE].map((test, i) => all([...tests.slice(0, i).map(not), test]));
    return hits[this.choose(sources)]?.value ?? memory;
  }

  /** The guard has to know the location, and a bad index must fail wherever the value comes from. */
  private canSplit(reference: VariableRef): boolean {
    if (fixedElement(reference, this.writer.slots) !== undefined) return true;
    const indexed = this.writer.buffer.queues.every(({ location }) => location);
    return indexed && isSettled(reference, this.plan, this.done, this.writer);
  }

  private locate(reference: VariableRef): VariableRef {
    return mapChildren(reference, (index) => this.read(index)) as VariableRef;
  }

  private write(target: VariableRef, value: Expr): void {
    const { buffer } = this.writer;
    const { route } = this.plan.writes[this.done++];
    if (route === "direct") this.effect.push(assign(target, value));
    else
      this.effect.push(...(route === "atomic" ? buffer.bypass(target, value) : buffer.push(target, value, this.plan)));
  }

  private sync(sync: Sync): Sync {
    if (sync.kind === "send") return { ...sync, values: sync.values.map((value) => this.read(value)) };
    const writes = this.plan.writes.slice(0, sync.targets.length);
    const located = writes.map((write) => this.receivedAt(write));
    return { ...sync, targets: writes.map(({ route }, field) => this.receive(located[field], route, field)) };
  }

  /**
   * The index of a `?` target is read before the message arrives, but the buffer is updated after. If the index can
   * change in between, each element gets its own copy of the transition.
   */
  private receivedAt({ target, route }: Write): VariableRef {
    const { plan, writer } = this;
    const located = this.locate(target);
    const involved = route === "buffered" || (route === "atomic" && writer.buffer.bypass(located).length > 0);
    if (!involved || isSettled(target, plan, receivedCount(plan.transition), writer)) return located;
    const index = foreseen(target, writer).index!;
    const { initial } = writer.slots.variable(target).variable;
    this.checks.push(binary(located, "==", located));
    return { ...target, index: literal(this.choose(initial.map((_, i) => binary(index, "==", literal(i))))) };
  }

  /** What goes to memory stays a `?` target: as an assignment, it could conflict with the sender's effect. */
  private receive(target: VariableRef, route: Write["route"], field: number): VariableRef {
    const { buffer, slots, scratch } = this.writer;
    if (route !== "buffered") {
      if (route === "atomic") this.effect.push(...buffer.bypass(target));
      this.done++;
      return target;
    }
    const inbox = { ...scratch(`in${field + 1}`, slots.variable(target).variable.type), position: target.position };
    this.write(target, inbox);
    this.effect.push(assign(inbox, FALSE));
    return inbox;
  }
}
